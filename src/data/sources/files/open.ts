import { statSync } from "node:fs";
import { basename } from "node:path";
import { InputError } from "../../../base/errors.js";
import { join, type Sql, sql } from "../../../base/sql/sql.js";
import { formatAmount, plural } from "../../../base/values/format.js";
import type { Engine } from "../../engines/engine.js";
import { inScope, isInDollars } from "../cloud/sums.js";
import type { SourceFile, SourceName, SourceSpec, Sources } from "../source.js";
import type { FilesOptions, Reader } from "./faults.js";
import { isSparkPart } from "./file.js";
import { hasZonedTimes, isWellTyped, type Opened, openInPlace } from "./parquet.js";
import { openParsed, sweepParsed } from "./parsed.js";
import type { Batch } from "./scan.js";
import { isReadByExport, openStaged } from "./stage.js";
import { survey } from "./survey.js";
import { listFiles } from "./walk.js";

/** Where the SQL editor, a notebook, an Excel download and Excel itself stop. */
const ROW_LIMITS: readonly number[] = [1000, 10_000, 64_000, 100_000, 1_048_575];
const ID_COLUMNS: readonly string[] = ["record_id", "statement_id"];

function warnOfRowLimits({ warn }: Reader, opened: readonly Opened[]): void {
  for (const [path, count] of opened.flatMap(({ rowCounts }) => [...rowCounts])) {
    if (!ROW_LIMITS.includes(count) || isSparkPart({ path })) continue;
    warn(
      `${path} has exactly ${formatAmount(count)} rows, so a row limit may have cut it off. If so, export it again without the limit, or in shorter periods.`,
    );
  }
}

/** Without an id, what two files share cannot be told for certain. */
function warnOfOverlap({ warn }: Reader, spec: SourceSpec, batches: readonly Batch[]): void {
  const id = spec.columns.find(({ name }) => ID_COLUMNS.includes(name));
  if (!id || isReadByExport(spec)) return;
  const lacking = batches.find(
    ({ found }) => !found.some(({ column, places }) => column === id && places.length),
  );
  const count = batches.flatMap(({ files }) => files).length;
  if (!lacking || count < 2) return;
  warn(
    `${spec.table} comes in ${count} files, and ${lacking.files[0].path} has no ${id.name}, so rows that are in two of them cannot be told from new ones. Make sure that the files do not overlap, or export ${id.name} too.`,
  );
}

/** The query for warehouses alone gives files that would pass for the whole bill, or for an untagged one. */
function warnOfNarrowUsage({ warn, wholeBill }: Reader, spec: SourceSpec, batches: readonly Batch[]): void {
  const lacking = (name: string): string | undefined => {
    const [first, ...others] = batches
      .filter(({ found }) => found.some(({ column, places }) => column.name === name && !places.length))
      .flatMap(({ files }) => files)
      // Writers of JSON leave out nulls.
      .filter(({ format }) => format !== "json" || name !== "custom_tags");
    return first && `${first.path}${others.length ? ` (like ${plural(others.length, "other file")})` : ""}`;
  };
  if (spec.name !== "usage") return;
  const [narrow, untagged] = [wholeBill && lacking("cluster_id"), lacking("custom_tags")];
  if (narrow) {
    warn(
      `${narrow} has no usage_metadata.cluster_id, so it may hold the warehouses' usage only. For the rest of the bill, pull again, or export those days with the queries of a new "chargeback init".`,
    );
  } else if (untagged) {
    warn(
      `${untagged} has no custom_tags, so its usage counts as untagged. "chargeback pull --all-sources" fetches them, as do the queries of a new "chargeback init --all-sources".`,
    );
  }
}

function stamped(path: string): SourceFile {
  const { size, mtimeNs, ctimeNs } = statSync(path, { bigint: true });
  return { name: path, stamp: `${basename(path)} ${size} ${mtimeNs} ${ctimeNs}` };
}

async function openPlain(
  reader: Reader,
  spec: SourceSpec,
  batches: readonly Batch[],
  listed: readonly SourceFile[] = [],
): Promise<Sql> {
  const opened: Opened[] = [];
  const inPlace = isReadByExport(spec) ? [] : batches.filter(isWellTyped);
  const staged = batches.filter((batch) => !inPlace.includes(batch));
  const keepZone = staged.length === 0 && inPlace.every(hasZonedTimes);
  for (const batch of inPlace) opened.push(await openInPlace(reader, batch, keepZone));
  if (staged.length && spec.name === "history")
    opened.push(...(await openParsed(reader, spec, staged, listed)));
  else if (staged.length) opened.push(await openStaged(reader, spec, staged));
  warnOfRowLimits(reader, opened);
  warnOfOverlap(reader, spec, batches);
  warnOfNarrowUsage(reader, spec, batches);
  const queries = opened.map(({ query }) => query);
  return inScope(spec, sql`(${join(queries, "\nUNION ALL\n")})`);
}

async function openSource(
  reader: Reader,
  spec: SourceSpec,
  batches: readonly Batch[],
  listed: readonly SourceFile[],
  earlier: Sources,
): Promise<Sql> {
  const plain = batches.filter((batch) => batch.spec === spec);
  if (plain.length === batches.length) return openPlain(reader, spec, plain, listed);
  const { openCloudExports, unlessExported } = await import("./cloud.js");
  const exported = await openCloudExports(
    reader,
    spec,
    batches,
    listed,
    isInDollars(reader.currency, earlier),
  );
  warnOfRowLimits(reader, [exported]);
  if (plain.length === 0) return sql`(${exported.query})`;
  return sql`(${exported.query} UNION ALL ${unlessExported(spec, await openPlain(reader, spec, plain))})`;
}

function lackingIn(batches: readonly Batch[]): Sources["lacks"] {
  const columnsByFile = new Map(
    batches.flatMap(({ spec, files, found }) => files.map(({ path }) => [`${spec.name} ${path}`, found])),
  );
  return (source, file, name) =>
    !columnsByFile
      .get(`${source} ${file}`)
      ?.some(({ column, places }) => column.name === name && places.length);
}

/** Finds the sources among the files of a folder, by their columns, and checks every value that is used. */
export async function openFiles(
  engine: Engine,
  specs: readonly SourceSpec[],
  options: FilesOptions,
): Promise<Sources> {
  const reader = { ...options, engine };
  // Before they are read, so that a file that is still being written counts as new next time.
  const listed = listFiles(options.folder).map(stamped);
  const paths = listed.filter(options.opens ?? Boolean).map(({ name }) => name);
  const batches = await survey(reader, specs, paths);
  const batchesOf = (spec: SourceSpec): Batch[] => batches.filter((batch) => batch.spec.name === spec.name);
  const missing = specs.filter(
    (spec) => spec.required && batchesOf(spec).length === 0 && !options.hasClosed?.(spec.name),
  );
  if (missing.length) {
    const lines = missing.map(({ table, columns }) => {
      const needed = new Set(
        columns.filter(({ required, dayOf }) => required && !dayOf).map(({ path }) => path.join(".")),
      );
      return `${options.folder} holds no export of ${table}: no file has the columns ${[...needed].join(", ")}.`;
    });
    throw new InputError(
      `${lines.join("\n")}\n"chargeback pull" fetches the sources, and "chargeback init" writes the queries that export them.`,
    );
  }
  if (options.keepsParsed) sweepParsed(options.parsedFolder, listed);
  const sources: Partial<Record<SourceName, Sql>> = {};
  for (const spec of specs)
    if (batchesOf(spec).length)
      sources[spec.name] = await openSource(reader, spec, batchesOf(spec), listed, sources);
  const stamps = new Map(listed.map(({ name, stamp }) => [name, stamp]));
  const files = batches.flatMap(({ spec, files }) =>
    files.map(({ path }) => ({ name: path, stamp: stamps.get(path) ?? "", source: spec.name })),
  );
  return { ...sources, files, lacks: lackingIn(batches) };
}
