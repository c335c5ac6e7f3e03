// The clouds' own exports as files. They are read once, into sums by day and resource.
import { InputError } from "../../../base/errors.js";
import { identifier, join, literal, type Sql, scratch, sql, sqlFile } from "../../../base/sql/sql.js";
import { type CloudFormat, isCloudSpec } from "../cloud/formats.js";
import { asSource, cloudSums, unknownTypes, unknownTypeWarnings } from "../cloud/sums.js";
import type { SourceSpec } from "../source.js";
import { isAccountWide } from "../specs.js";
import type { Reader } from "./faults.js";
import { readingFault } from "./file.js";
import { isWellTyped, type Opened, openInPlace } from "./parquet.js";
import type { Batch } from "./scan.js";
import { openStaged } from "./stage.js";

/** In name-00001.csv.gz of AWS, part_0_0001.csv and 000001.csv of Azure, and Spark's parts. */
const PART_NUMBER = String.raw`([-_/\\])(?:00\d{3,4}|part_\d+_\d+|part-\d{5}[^./\\]*(?:\.c\d+)?)((?:\.[a-z]+)+)$`;

async function stageSums({ engine }: Reader, name: string, format: CloudFormat, sums: Sql): Promise<void> {
  try {
    await engine.stage(name, sums);
  } catch (error) {
    const reason = readingFault(error);
    throw reason === undefined ? error : new InputError(reason);
  }
  if (format.name !== "azure") return;
  const [swapped] = await engine.query(sqlFile("data/sources/cloud/swapped_dates", { sums: scratch(name) }));
  if (!swapped) return;
  throw new InputError(
    `${swapped.source_file} has one day of each month if its dates have the month first, as Azure writes them. Use a daily export as Azure wrote it, or write the dates as YYYY-MM-DD.`,
  );
}

/** The batches that are clouds' exports, in the columns of `spec`. */
export async function openCloudExports(
  reader: Reader,
  spec: SourceSpec,
  batches: readonly Batch[],
): Promise<Opened> {
  const { engine, warn } = reader;
  const sums: Sql[] = [];
  const unknown: Sql[] = [];
  const rowCounts = new Map<string, number>();
  for (const batch of batches) {
    if (!isCloudSpec(batch.spec)) continue;
    const { format } = batch.spec;
    const lines = isWellTyped(batch)
      ? await openInPlace(reader, batch, false)
      : await openStaged(reader, batch.spec, [batch]);
    const name = `cloud_sums_${sums.length}`;
    await stageSums(reader, name, format, cloudSums(spec, format, sql`(${lines.query})`, "error"));
    sums.push(sql`SELECT * FROM ${scratch(name)}`);
    await engine.stage(`${name}_unknown`, unknownTypes(format, sql`(${lines.query})`));
    unknown.push(sql`SELECT * FROM ${scratch(`${name}_unknown`)}`);
    for (const [path, count] of lines.rowCounts) rowCounts.set(path, count);
  }
  const bindings = { sums: join(sums, " UNION ALL "), part_number: literal(PART_NUMBER) };
  await engine.stage("cloud_exports", sqlFile("data/sources/cloud/deliveries", bindings));
  const delivered = sqlFile("data/sources/cloud/unknown_delivered", {
    ...bindings,
    unknown: join(unknown, " UNION ALL "),
  });
  for (const warning of await unknownTypeWarnings(engine, delivered)) warn(warning);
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
  return { query: sql`SELECT * FROM ${asSource(spec, all)}`, rowCounts };
}

/** Rows in Databricks' own shape, less the days of a resource that a cloud's export has too. */
export function unlessExported({ columns }: SourceSpec, rows: Sql): Sql {
  const ids = columns.filter(({ name }) => /^(warehouse|cluster|instance_pool)_id$/.test(name));
  const same = ids.map(({ name }) => sql`e.${identifier(name)} = r.${identifier(name)}`);
  return sql`SELECT * FROM (${rows}) AS r WHERE NOT EXISTS (SELECT 1 FROM ${scratch("cloud_exports")} AS e
    WHERE e.usage_date = r.usage_date AND e.cost IS NOT NULL AND (${join(same, " OR ")}))`;
}
