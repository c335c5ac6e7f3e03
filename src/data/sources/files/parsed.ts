// Parsing history takes longer than all the rest of a run, so each file's checked rows are kept as Parquet.
// The folder holds nothing that is not in the exports, and may be deleted at any time.
import { createHash } from "node:crypto";
import { mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join as joinPath, resolve } from "node:path";
import { VERSION } from "../../../base/assets.js";
import { join, literal, type Sql, sql } from "../../../base/sql/sql.js";
import type { SourceFile, SourceSpec } from "../source.js";
import type { Reader } from "./faults.js";
import { type ExportFile, pathList, readingFault } from "./file.js";
import type { Opened } from "./parquet.js";
import { type Batch, scanOf } from "./scan.js";
import { columnsOf, openStaged, readChecked } from "./stage.js";

/** Less than this is parsed in no time. */
const LEAST_BYTES = 1_000_000;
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
      .filter(isWholeFile)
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

/** Says whether it has kept the rows. Each entry appears whole or not at all. */
async function keep(reader: Reader, batches: readonly Batch[], entries: readonly Entry[]): Promise<boolean> {
  const { engine, parsedFolder } = reader;
  const draft = batches[0] && newDraft(parsedFolder);
  if (!draft) return false;
  const target = resolve(draft, "rows");
  try {
    const files = await readChecked(reader, batches, (rows) => {
      rmSync(target, { recursive: true, force: true });
      return engine.execute(sql`COPY (${rows}) TO ${literal(target)} (FORMAT parquet, PARTITION_BY (file))`);
    });
    const names = new Map(entries.map(({ file, name }) => [file.path, name]));
    for (const [n, { path }] of files.entries()) {
      const [rows, entry] = [joinPath(target, `file=${n}`), joinPath(parsedFolder, names.get(path) ?? "")];
      // A file without rows has no folder yet.
      mkdirSync(rows, { recursive: true });
      writeFileSync(joinPath(rows, `${namesIn(rows).length}.parts`), "");
      rmSync(entry, { recursive: true, force: true });
      renameSync(rows, entry);
    }
    return true;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

/** The Parquet files of each entry that is there, and all there. */
function partsOf(folder: string, entries: readonly Entry[]): Map<ExportFile, string[]> {
  return new Map(
    entries.flatMap(({ file, name }) => {
      const names = namesIn(joinPath(folder, name));
      const parts = names.filter((part) => part.endsWith(".parquet"));
      return names.includes(`${parts.length}.parts`)
        ? [[file, parts.map((part) => resolve(folder, name, part))]]
        : [];
    }),
  );
}

/** The rows of each Parquet file; nothing if any is damaged. */
async function countRows(
  { engine }: Reader,
  paths: readonly string[],
): Promise<Map<string, number> | undefined> {
  if (paths.length === 0) return new Map();
  try {
    const footers = await engine.query<{ path: string; row_count: string }>(
      sql`SELECT file_name AS path, num_rows AS row_count FROM parquet_file_metadata(${pathList(paths)})`,
    );
    return new Map(footers.map(({ path, row_count }) => [path, Number(row_count)]));
  } catch (error) {
    if (readingFault(error) === undefined) throw error;
    return undefined;
  }
}

function queryOf(spec: SourceSpec, kept: ReadonlyMap<ExportFile, readonly string[]>): Sql {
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
  const { parsedFolder, keepsParsed } = reader;
  const entries = entriesOf(batches, stamped);
  let kept = partsOf(parsedFolder, entries);
  if (!(await countRows(reader, [...kept.values()].flat()))) kept = new Map();
  const bytes = entries.reduce((total, { file }) => total + statSync(file.path).size, 0);
  if (keepsParsed && bytes >= LEAST_BYTES) {
    const lacking = entries.filter(({ file }) => !kept.has(file));
    const files = new Set(lacking.map(({ file }) => file));
    const isKept = await keep(
      reader,
      only(batches, (file) => files.has(file)),
      lacking,
    );
    if (isKept) kept = new Map([...kept, ...partsOf(parsedFolder, lacking)]);
  }
  const counts = await countRows(reader, [...kept.values()].flat());
  // A source needs one query at least, and no file can be read for rows that are none.
  if (!counts?.size) return [await openStaged(reader, spec, batches)];
  const rowsIn = (parts: readonly string[]): number =>
    parts.reduce((sum, part) => sum + (counts.get(part) ?? 0), 0);
  const rowCounts = new Map([...kept].map(([file, parts]) => [file.path, rowsIn(parts)]));
  const others = only(batches, (file) => !kept.has(file));
  return [
    { query: queryOf(spec, kept), rowCounts },
    ...(others.length ? [await openStaged(reader, spec, others)] : []),
  ];
}
