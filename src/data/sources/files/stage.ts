// Text, and Parquet whose types prove nothing, is read once into a typed table.
import { randomUUID } from "node:crypto";
import { dirname } from "node:path";
import { identifier, join, literal, numeric, raw, type Sql, scratch, sql } from "../../../base/sql/sql.js";
import { plural } from "../../../base/values/format.js";
import { groupsOf } from "../../../base/values/grouping.js";
import { REDACTABLE, redactionWarning } from "../redaction.js";
import type { SourceSpec } from "../source.js";
import { withEncodingChecked } from "./accents.js";
import { anyFails, examine, type Reader, withCopy } from "./faults.js";
import { type ExportFile, isSparkPart, readingFault } from "./file.js";
import { checkEnd } from "./lines.js";
import type { Opened } from "./parquet.js";
import { type Batch, scanOf } from "./scan.js";
import { isAmountType } from "./values.js";

/** Splits each batch into the files that have a converted copy and those that have none. */
async function mapFiles(
  batches: readonly Batch[],
  work: (batch: Batch, file: ExportFile) => Promise<ExportFile>,
): Promise<Batch[]> {
  const mapped: Batch[] = [];
  for (const batch of batches) {
    const files: ExportFile[] = [];
    for (const file of batch.files) files.push(await work(batch, file));
    mapped.push(...groupsOf(files, ({ copy }) => String(!copy)).map((group) => ({ ...batch, files: group })));
  }
  return mapped;
}

async function prepare(reader: Reader, { spec, found }: Batch, given: ExportFile): Promise<ExportFile> {
  if (given.format === "parquet") return given;
  const file = await withEncodingChecked(given, found);
  await checkEnd(file);
  // Between semicolons, 1.234 is as likely a thousand: only the whole file can tell.
  const doubtful =
    file.format === "csv" && file.delimiter === ";" && spec.columns.some(({ type }) => isAmountType(type));
  return file.needsCopy || doubtful ? withCopy(reader, file, found) : file;
}

export const columnsOf = ({ columns }: SourceSpec): Sql => join(columns.map(({ name }) => identifier(name)));

const redactable = ({ columns }: SourceSpec): string[] =>
  [...REDACTABLE.keys()].filter((name) => columns.some(({ path }) => path[0] === name));

async function warnOfRedaction(
  reader: Reader,
  spec: SourceSpec,
  rows: Sql,
  files: readonly ExportFile[],
): Promise<void> {
  for (const name of redactable(spec)) {
    const [first, ...others] = await reader.engine.query(
      sql`SELECT DISTINCT file FROM ${rows} WHERE ${identifier(`${name}_redacted`)} ORDER BY file`,
    );
    const like = others.length ? ` (like ${plural(others.length, "other file")})` : "";
    if (first) reader.warn(redactionWarning(`${files[Number(first.file)]?.path}${like}`, name));
  }
}

function checkedRows(batches: readonly Batch[]): Sql {
  let filesBefore = 0;
  const queries = batches.map((batch) => {
    const { rows, checks, redacted } = scanOf(batch);
    const flags = redactable(batch.spec).map(
      (name) => sql`${redacted.get(name) ?? raw("false")} AS ${identifier(`${name}_redacted`)}`,
    );
    const file = sql`CAST(file_index + ${numeric(filesBefore)} AS INT)`;
    filesBefore += batch.files.length;
    const checked = sql`SELECT ${join([columnsOf(batch.spec), ...flags])}, CASE WHEN ${anyFails(checks)} THEN error('A value is bad') ELSE ${file} END AS file FROM ${rows}`;
    return batch.summed ? sql`SELECT * FROM (${batch.summed(checked)}\n)` : checked;
  });
  return join(queries, "\nUNION ALL\n");
}

/** Cloud cost is compared export by export, and the parts in one Spark folder are one export. */
export const isReadByExport = ({ name }: SourceSpec): boolean => name === "cloud_cost";

function sourceFile(spec: SourceSpec, files: readonly ExportFile[]): Sql {
  const names = files.map((file) =>
    isReadByExport(spec) && isSparkPart(file) ? dirname(file.path) : file.path,
  );
  return sql`[${join(names.map(literal))}][file + 1] AS source_file`;
}

/** Gives `take` the query for the rows, once more if a file needs a copy. A row's `file` is its place in the result. */
export async function readChecked(
  reader: Reader,
  given: readonly Batch[],
  take: (rows: Sql) => Promise<void>,
): Promise<ExportFile[]> {
  let batches = await mapFiles(given, (batch, file) => prepare(reader, batch, file));
  try {
    await take(checkedRows(batches));
  } catch (error) {
    if (readingFault(error) === undefined) throw error;
    batches = await mapFiles(batches, (batch, file) => examine(reader, batch, file));
    await take(checkedRows(batches));
  }
  return batches.flatMap((batch) => batch.files);
}

export async function openStaged(
  reader: Reader,
  spec: SourceSpec,
  batches: readonly Batch[],
): Promise<Opened> {
  const { engine } = reader;
  // A source may be opened in several goes.
  const name = `source_${spec.name}_${randomUUID()}`;
  const files = await readChecked(reader, batches, (rows) => engine.stage(name, rows));
  await warnOfRedaction(reader, spec, scratch(name), files);
  const counts = files.every(({ small }) => small)
    ? []
    : await engine.query(sql`SELECT file, count(*) AS row_count FROM ${scratch(name)} GROUP BY file`);
  return {
    query: sql`SELECT ${columnsOf(spec)}, ${sourceFile(spec, files)} FROM ${scratch(name)}`,
    rowCounts: new Map(
      counts.map(({ file, row_count }) => [files[Number(file)]?.path ?? "", Number(row_count)]),
    ),
  };
}
