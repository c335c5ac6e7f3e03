// Parsing history takes longer than all the rest of a run, so each large file's checked rows are kept as Parquet.
// The folder holds nothing that is not in the exports, and may be deleted at any time.
import { createHash } from "node:crypto";
import {
  createReadStream,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join as joinPath, resolve } from "node:path";
import { VERSION } from "../../../base/assets.js";
import { join, literal, type Sql, sql } from "../../../base/sql/sql.js";
import type { SourceFile, SourceSpec } from "../source.js";
import type { Reader } from "./faults.js";
import { type ExportFile, pathList } from "./file.js";
import type { Opened } from "./parquet.js";
import { type Batch, scanOf } from "./scan.js";
import { columnsOf, openStaged, readChecked } from "./stage.js";

/** A smaller file is parsed sooner than every query could open a Parquet file of its own. */
const LEAST_BYTES = 250_000;
const GZIP_RATIO = 8;
/** DuckDB holds buffers for each file that one statement writes. */
const FILES_AT_ONCE = 16;
const ENTRY = /^\.[0-9a-f]{24}-[0-9a-f]{24}$/;
const DRAFT = ".draft-";
/** Far longer than parsing takes, so that no other run loses its draft. */
const DRAFT_LIFE_MS = 86_400_000;

/** One file's rows: a folder that is named for the file's state, and for how it is read. */
interface Entry {
  readonly file: ExportFile;
  readonly name: string;
}

const digest = (...parts: readonly unknown[]): string =>
  createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 24);

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** A worksheet, or a table inside a JSON value, is in memory by now. */
const isWholeFile = (file: ExportFile): boolean =>
  !(file.format === "csv" && file.worksheet) && !(file.format === "json" && file.inner);

const isLarge = ({ path, gzip }: ExportFile): boolean =>
  statSync(path).size * (gzip ? GZIP_RATIO : 1) >= LEAST_BYTES;

function only(batches: readonly Batch[], isWanted: (file: ExportFile) => boolean): Batch[] {
  return batches.flatMap((batch) => {
    const [first, ...others] = batch.files.filter(isWanted);
    return first ? { ...batch, files: [first, ...others] } : [];
  });
}

/** Hidden, so that no entry is read as an export where the store lies among them. */
const stateOf = ({ name, stamp }: SourceFile): string => `.${digest(resolve(name), stamp)}`;

function entriesOf(batches: readonly Batch[], stamped: readonly SourceFile[]): Entry[] {
  const states = new Map(stamped.map((file) => [file.name, stateOf(file)]));
  return batches.flatMap((batch) => {
    const { rows, checks } = scanOf({ ...batch, files: [{ ...batch.files[0], path: "", copy: undefined }] });
    const reading = digest(VERSION, batch.summed?.(rows) ?? rows, checks);
    return batch.files
      .filter((file) => isWholeFile(file) && isLarge(file))
      .map((file) => ({ file, name: `${states.get(file.path)}-${reading}` }));
  });
}

/** Removes the rows of files that have changed or gone, and the drafts of runs that were stopped. */
export function sweepParsed(folder: string, stamped: readonly SourceFile[]): void {
  const present = new Set(stamped.map(stateOf));
  for (const name of namesIn(folder)) {
    const path = joinPath(folder, name);
    const isOver = name.startsWith(DRAFT)
      ? (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0) < Date.now() - DRAFT_LIFE_MS
      : ENTRY.test(name) && !present.has(name.split("-")[0] ?? "");
    try {
      if (isOver) rmSync(path, { recursive: true, force: true });
    } catch {
      // Another user's, and never read again.
    }
  }
}

/** Nothing where the folder cannot be written: the files are then parsed each time. */
function newDraft(folder: string): string | undefined {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    writeFileSync(joinPath(folder, ".gitignore"), "*\n");
    return mkdtempSync(joinPath(folder, DRAFT));
  } catch {
    return undefined;
  }
}

const partsIn = (folder: string): string[] =>
  namesIn(folder)
    .filter((name) => name.endsWith(".parquet"))
    .sort()
    .map((name) => resolve(folder, name));

/** The name of an empty file that vouches for an entry's parts. Parquet itself may hide damage, or a swap. */
async function sealOf(name: string, parts: readonly string[]): Promise<string> {
  const hash = createHash("sha256").update(name);
  for (const part of parts)
    for await (const bytes of createReadStream(part, { highWaterMark: 1 << 20 })) hash.update(bytes);
  return `${hash.digest("hex").slice(0, 24)}.seal`;
}

/** The Parquet files of each entry. */
type Kept = Map<ExportFile, string[]>;

/** Each entry appears whole or not at all. */
async function keep(reader: Reader, batches: readonly Batch[], entries: readonly Entry[]): Promise<Kept> {
  const { engine, parsedFolder } = reader;
  const kept: Kept = new Map();
  const draft = newDraft(parsedFolder);
  if (!draft) return kept;
  const target = resolve(draft, "rows");
  const wanted = only(batches, (file) => entries.some((entry) => entry.file === file));
  try {
    const files = await readChecked(reader, wanted, (rows) => {
      rmSync(target, { recursive: true, force: true });
      return engine.execute(sql`COPY (${rows}) TO ${literal(target)} (FORMAT parquet, PARTITION_BY (file))`);
    });
    for (const { file, name } of entries) {
      const rows = joinPath(target, `file=${files.findIndex(({ path }) => path === file.path)}`);
      const entry = joinPath(parsedFolder, name);
      // A file without rows has no folder yet.
      mkdirSync(rows, { recursive: true });
      writeFileSync(joinPath(rows, await sealOf(name, partsIn(rows))), "");
      rmSync(entry, { recursive: true, force: true });
      renameSync(rows, entry);
      kept.set(file, partsIn(entry));
    }
    return kept;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

/** The entries that are there, byte for byte as they were written. */
async function intact(folder: string, entries: readonly Entry[]): Promise<Kept> {
  const kept: Kept = new Map();
  for (const { file, name } of entries) {
    const parts = partsIn(joinPath(folder, name));
    const seal = await sealOf(name, parts).catch(() => "");
    if (namesIn(joinPath(folder, name)).includes(seal)) kept.set(file, parts);
  }
  return kept;
}

async function countRows({ engine }: Reader, kept: Kept): Promise<Map<string, number>> {
  const footers = await engine.query<{ path: string; row_count: string }>(sql`
    SELECT file_name AS path, num_rows AS row_count FROM parquet_file_metadata(${pathList([...kept.values()].flat())})`);
  const counts = new Map(footers.map(({ path, row_count }) => [path, Number(row_count)]));
  const rowsIn = (parts: readonly string[]): number =>
    parts.reduce((sum, part) => sum + (counts.get(part) ?? 0), 0);
  return new Map([...kept].map(([file, parts]) => [file.path, rowsIn(parts)]));
}

function queryOf(spec: SourceSpec, kept: Kept): Sql {
  const paths = [...kept.values()].flat();
  const names = [...kept].flatMap(([file, parts]) => parts.map(() => literal(file.path)));
  // By the name of the part, which lets a filter on source_file skip the others.
  return sql`SELECT ${columnsOf(spec)},
    [${join(names)}][list_position([${join(paths.map(literal))}], filename)] AS source_file
    FROM read_parquet(${pathList(paths)}, hive_partitioning = false)`;
}

/** Opens history that cannot be read in place, parsing only the files whose rows are not kept. */
export async function openParsed(
  reader: Reader,
  spec: SourceSpec,
  batches: readonly Batch[],
  stamped: readonly SourceFile[],
): Promise<Opened[]> {
  const entries = entriesOf(batches, stamped);
  const kept = await intact(reader.parsedFolder, entries);
  const lacking = reader.keepsParsed ? entries.filter(({ file }) => !kept.has(file)) : [];
  for (let start = 0; start < lacking.length; start += FILES_AT_ONCE) {
    for (const [file, parts] of await keep(reader, batches, lacking.slice(start, start + FILES_AT_ONCE)))
      kept.set(file, parts);
  }
  // A source needs one query at least, and no file can be read for rows that are none.
  if (![...kept.values()].some((parts) => parts.length)) return [await openStaged(reader, spec, batches)];
  const others = only(batches, (file) => !kept.has(file));
  return [
    { query: queryOf(spec, kept), rowCounts: await countRows(reader, kept) },
    ...(others.length ? [await openStaged(reader, spec, others)] : []),
  ];
}
