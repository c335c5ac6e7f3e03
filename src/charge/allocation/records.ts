// From the rows that were delivered to the records that count, each once.
import { InputError } from "../../base/errors.js";
import { dayBounds } from "../../base/sql/bounds.js";
import { typedNull } from "../../base/sql/nulls.js";
import { raw, type Sql, scratch, sql, sqlFile } from "../../base/sql/sql.js";
import { type DayRange, FIRST_DAY, LAST_DAY } from "../../base/values/day.js";
import { plural } from "../../base/values/format.js";
import { Money } from "../../base/values/money.js";
import { moreColumns, withBillId } from "./bill-id.js";
import type { Inputs } from "./inputs.js";
import { stageRanges, unionOf } from "./scans.js";

type Version = Record<
  | "record_id"
  | "is_disputed"
  | "source_file"
  | "quantity"
  | "sku_name"
  | "bill_id"
  | "start_time"
  | "record_count",
  string
>;

const step = (name: string): string => `charge/allocation/0_records/${name}`;

/** Refuses copies that disagree. Gives a warning where a record differs from the one that the store remembers. */
async function settleCopies(inputs: Inputs): Promise<string | undefined> {
  const { engine } = inputs;
  await engine.stage("usage_versions", sqlFile(step("3_usage_versions"), {}, { more: moreColumns(inputs) }));
  const versions = await engine.query<Version>(sqlFile(step("4_usage_disputes")));
  const [first] = versions;
  if (!first) return undefined;
  if (first.is_disputed !== "true") {
    return (
      `${plural(Number(first.record_count), "usage record")}, such as ${first.record_id} in ${first.source_file}, ` +
      "came with other values in an earlier export. The present values are used."
    );
  }
  const lines = versions.map(
    (copy) =>
      `  ${copy.source_file}: ${new Money(copy.quantity)} of ${copy.sku_name} on ${copy.bill_id} at ${copy.start_time}`,
  );
  throw new InputError(
    [
      `The copies of usage record ${first.record_id} disagree:`,
      ...lines,
      "Remove the export that is wrong, or export those days again. No costs were written.",
    ].join("\n"),
  );
}

/** Stages `usage_rows` for the ranges, and names those that count `usage_records`. It may give a warning. */
export async function stageUsageRecords(
  inputs: Inputs,
  ranges: readonly DayRange[],
): Promise<string | undefined> {
  const { engine, sources } = inputs;
  await stageRanges(engine, "usage_rows", ranges, (range) =>
    sqlFile(
      step("1_usage_rows"),
      { usage: withBillId(inputs, sources.usage), ...dayBounds(range) },
      { more: moreColumns(inputs) },
    ),
  );
  const [check] = await engine.query(sqlFile(step("2_usage_check")));
  if (check?.too_large) {
    throw new InputError(
      `${check.too_large} is more than any bill holds. A spreadsheet may have dropped its decimal point: export it again.`,
    );
  }
  const hasRepeats = check?.has_repeats === "true";
  const warning = hasRepeats ? await settleCopies(inputs) : undefined;
  await engine.define(
    "usage_records",
    sql`SELECT * FROM ${scratch(hasRepeats ? "usage_versions" : "usage_rows")}`,
  );
  return warning;
}

/** The columns of a row of cloud cost. Those of clusters and pools are empty unless they are charged. */
export function cloudColumns({ accountDays }: Inputs): Sql {
  const none = typedNull("STRING");
  const machines = accountDays
    ? raw("cluster_id, instance_pool_id")
    : sql`${none} AS cluster_id, ${none} AS instance_pool_id`;
  return sql`record_id, account_id, workspace_id, warehouse_id, cloud, usage_date, cost, currency_code, ${machines}`;
}

async function lacksWorkspaces({ engine }: Inputs, cloud_rows: Sql): Promise<boolean> {
  const lacking = await engine.query(sql`
    SELECT warehouse_id FROM (${cloud_rows}) AS c
    WHERE warehouse_id <> '' AND account_id IS NULL AND workspace_id IS NULL LIMIT 1`);
  return lacking.length > 0;
}

/** Usage is scanned for the workspaces only where a row lacks its own. */
async function withWorkspaces(inputs: Inputs, cloud_rows: Sql, range: DayRange): Promise<Sql> {
  const { engine, sources } = inputs;
  if (!(await lacksWorkspaces(inputs, cloud_rows))) return cloud_rows;
  await stageRanges(engine, "warehouse_places", [range], (part) =>
    sqlFile(step("parts/warehouse_places"), { ...sources, ...dayBounds(part) }),
  );
  return sqlFile(step("parts/with_workspace"), { cloud_rows });
}

/** Names the cloud cost that counts `cloud_records`, and gives the result of `read`, which may use it. */
export async function stageCloudRecords<T>(
  inputs: Inputs,
  range: DayRange,
  read: () => Promise<T>,
): Promise<T> {
  const { engine, sources, found, historyFiles, rememberedCloudCost: remembered = [] } = inputs;
  // A file's reach is that of all its rows. A table is one export, whatever it reaches.
  const { from, to } = dayBounds(historyFiles ? { from: FIRST_DAY, to: LAST_DAY } : range);
  const delivered = sql`SELECT ${cloudColumns(inputs)}, source_file, ${typedNull("DATE")} AS export_reach
    FROM ${sources.cloud_cost} AS source_rows
    WHERE usage_date >= ${from} AND usage_date <= ${to}`;
  const isEmpty = !found.includes("cloud_cost") && remembered.length === 0;
  const rows = unionOf([delivered, ...remembered]);
  const query = sqlFile(step("5_cloud_records"), {
    ...dayBounds(range),
    machines: raw("account_id, workspace_id, warehouse_id, cluster_id, instance_pool_id"),
  });
  const stageFrom = async (cloud_rows: Sql): Promise<void> => {
    await engine.define("cloud_rows", cloud_rows);
    await (isEmpty && !historyFiles
      ? engine.define("cloud_records", query)
      : engine.stage("cloud_records", query));
  };
  // A table in Databricks' own shape mostly names its workspaces, so that is checked afterwards, along with `read`.
  if (!isEmpty && !historyFiles && !inputs.unknownCloudLines) {
    await stageFrom(rows);
    const [lacks, result] = await engine.together(() => lacksWorkspaces(inputs, rows), read);
    if (!lacks) return result;
  }
  await stageFrom(isEmpty ? rows : await withWorkspaces(inputs, rows, range));
  return read();
}
