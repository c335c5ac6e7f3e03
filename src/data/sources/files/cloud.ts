// The clouds' own exports as files. Each is read once, into sums by day and machine, which are kept.
import { InputError } from "../../../base/errors.js";
import { identifier, join, literal, type Sql, scratch, sql, sqlFile } from "../../../base/sql/sql.js";
import { type CloudSpec, isCloudSpec } from "../cloud/formats.js";
import { cloudWarnings } from "../cloud/remarks.js";
import { asSource, cloudRemarks, cloudRows, FILES, lineSums, SUM_COLUMNS } from "../cloud/sums.js";
import { text } from "../shapes/columns.js";
import type { SourceFile, SourceSpec } from "../source.js";
import { isAccountWide } from "../specs.js";
import type { Reader } from "./faults.js";
import { readingFault } from "./file.js";
import type { Opened } from "./parquet.js";
import { openParsed } from "./parsed.js";
import type { Batch } from "./scan.js";

const DELIVERY = {
  spark_part: literal(String.raw`[/\\]part-\d+[^/\\]*$`),
  /** In name-00001.csv.gz of AWS, part_0_0001.csv and 000001.csv of Azure, and name000000000000 of BigQuery. */
  part_number: literal(
    String.raw`(?:([-_/\\])(?:00\d{3,4}|part_\d+_\d+|part-\d{5}[^./\\]*(?:\.c\d+)?)|000000\d{6})((?:\.[a-z]+)*)$`,
  ),
};

const step = (name: string, bindings = {}): Sql => sqlFile(`data/sources/cloud/${name}`, bindings);

async function blamingFiles<T>(work: Promise<T>, where = ""): Promise<T> {
  try {
    return await work;
  } catch (error) {
    const reason = readingFault(error);
    throw reason === undefined ? error : new InputError(`${where}${reason}`);
  }
}

async function openSums(
  reader: Reader,
  batch: Batch,
  spec: CloudSpec,
  listed: readonly SourceFile[],
): Promise<Sql> {
  const summed = { ...batch, summed: (lines: Sql) => lineSums(spec, sql`(${lines})`, FILES) };
  // Only the names of these columns are asked for.
  const ofSums = { ...spec, columns: SUM_COLUMNS.map((name) => text(name)) };
  const where = `${batch.files[0].path}${batch.files.length > 1 ? ", or a file like it," : ""} cannot be added up: `;
  const opened = await blamingFiles(openParsed(reader, ofSums, [summed], listed), where);
  const sums = join(
    opened.map(({ query }) => query),
    " UNION ALL ",
  );
  const [swapped] =
    spec.format.name === "azure" ? await reader.engine.query(step("swapped_dates", { sums })) : [];
  if (!swapped) return sums;
  throw new InputError(
    `${swapped.source_file} has one day of each month if its dates have the month first, as Azure writes them. Use a daily export as Azure wrote it, or write the dates as YYYY-MM-DD.`,
  );
}

async function refuseSlices({ engine }: Reader): Promise<void> {
  const [sliced] = await engine.query(step("sliced_days"));
  if (!sliced) return;
  throw new InputError(
    `${sliced.later} would replace ${sliced.day} of ${sliced.earlier}, but holds only the lines that Google added later. Export whole months by invoice.month, not by export_time. If the two share no line, name them NAME-00001 and NAME-00002, so that they add up.`,
  );
}

async function lineCounts({ engine }: Reader, batches: readonly Batch[]): Promise<Opened["rowCounts"]> {
  const paths = new Set(batches.flatMap(({ files }) => files.map(({ path }) => path)));
  const counts = await engine.query<Record<"part_file" | "line_count", string>>(sql`
    SELECT part_file, CAST(sum(line_count) AS STRING) AS line_count FROM ${scratch("cloud_sums")} GROUP BY ALL ORDER BY ALL`);
  return new Map(
    counts
      .filter(({ part_file }) => paths.has(part_file))
      .map((row) => [row.part_file, Number(row.line_count)]),
  );
}

/** The batches that are clouds' exports, in the columns of `spec`. Every warning comes from the sums, kept or new. */
export async function openCloudExports(
  reader: Reader,
  spec: SourceSpec,
  batches: readonly Batch[],
  listed: readonly SourceFile[],
  inDollars: Sql,
): Promise<Opened> {
  const { engine, warn } = reader;
  const ofBatches: Sql[] = [];
  for (const batch of batches)
    if (isCloudSpec(batch.spec)) ofBatches.push(await openSums(reader, batch, batch.spec, listed));
  await engine.stage("cloud_sums", step("parts", { ...DELIVERY, sums: join(ofBatches, " UNION ALL ") }));
  const sums = sql`SELECT * FROM ${scratch("cloud_sums")}`;
  const rows = cloudRows(spec, sums, inDollars, FILES);
  await blamingFiles(engine.stage("cloud_exports", step("deliveries", { rows })));
  await refuseSlices(reader);
  const remarks = step("remarks_delivered", { remarks: cloudRemarks(spec, sums) });
  for (const warning of await cloudWarnings(engine, remarks)) warn(warning);
  const all = sql`SELECT * FROM ${scratch("cloud_exports")}`;
  const [costed] = await engine.query(sql`SELECT 1 FROM (${all}) WHERE cost IS NOT NULL LIMIT 1`);
  if (!costed) {
    warn(
      `No line of the cloud's exports in ${reader.folder} has the tags of a ${isAccountWide(spec) ? "warehouse, cluster or pool" : "warehouse"}, so they add no cost. Serverless has none; otherwise see docs/cloud-cost.md for the tags.`,
    );
  }
  const overruled = await engine.query(sql`
    SELECT DISTINCT source_file, overruled_by FROM (${all}) WHERE overruled_by IS NOT NULL ORDER BY ALL`);
  for (const { source_file, overruled_by } of overruled) {
    warn(
      `${source_file} and ${overruled_by} reach the same date but differ in cost. The second is used: remove it if it is the older. If both are parts of one export, name them NAME-00001 and NAME-00002.`,
    );
  }
  return { query: sql`SELECT * FROM ${asSource(spec, all)}`, rowCounts: await lineCounts(reader, batches) };
}

/** Rows in Databricks' own shape, less the days of a resource that a cloud's export has too. */
export function unlessExported({ columns }: SourceSpec, rows: Sql): Sql {
  const ids = columns.filter(({ name }) => /^(warehouse|cluster|instance_pool)_id$/.test(name));
  const same = ids.map(({ name }) => sql`e.${identifier(name)} = r.${identifier(name)}`);
  return sql`SELECT * FROM (${rows}) AS r WHERE NOT EXISTS (SELECT 1 FROM ${scratch("cloud_exports")} AS e
    WHERE e.usage_date = r.usage_date AND e.cost IS NOT NULL AND (${join(same, " OR ")}))`;
}
