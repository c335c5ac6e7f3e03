// Which bill each cloud cost is on.
import { largestRemainder } from "../../base/split/largest-remainder.js";
import { dayBounds } from "../../base/sql/bounds.js";
import { nullColumn } from "../../base/sql/nulls.js";
import { type Bindings, join, raw, type Sql, scratch, sql, sqlFile } from "../../base/sql/sql.js";
import type { DayRange } from "../../base/values/day.js";
import { formatAmount } from "../../base/values/format.js";
import { byText } from "../../base/values/grouping.js";
import { unknownTypeWarnings } from "../../data/sources/cloud/sums.js";
import { COST_RESOURCE_DAY, PRODUCT_DAY } from "../../data/store/tables/resources.js";
import { isAccountDay } from "./bill-id.js";
import type { Inputs } from "./inputs.js";
import { within } from "./scans.js";

const NO_STORE: Bindings = Object.fromEntries(
  [COST_RESOURCE_DAY, PRODUCT_DAY].map(({ name, columns }) => [
    `table.${name}`,
    sql`(SELECT ${join(columns.map(nullColumn))} WHERE false)`,
  ]),
);

/** Stages `cloud_places` from the staged records. Stored cloud cost stands in, unless it is `forgotten`. */
export async function placeCloudCost(
  inputs: Inputs,
  tables: Bindings = NO_STORE,
  forgotten: Sql = raw("false"),
): Promise<void> {
  if (!inputs.accountDays) return;
  const split = largestRemainder({
    parts: raw("SELECT * FROM matched"),
    group: ["usage_date", "machine_type", "machine_id", "currency_code"],
    tieBreak: "place",
    weightOf: { cents: "weight" },
    spareWeight: "1",
  });
  const bindings = { ...tables, forgotten, split, is_account_day: isAccountDay(inputs) };
  await inputs.engine.stage("cloud_places", sqlFile("charge/allocation/products/0_cloud_places", bindings));
}

/** The cloud cost of warehouses and products, with the bill as its `warehouse_id`. */
export function cloudOnBills({ accountDays }: Inputs): Sql {
  const columns = raw("usage_date, account_id, workspace_id, cloud, currency_code, cost");
  const warehouses = sql`SELECT ${columns}, warehouse_id, export_reach FROM ${scratch("cloud_records")} 
    WHERE warehouse_id <> '' AND coalesce(account_id, workspace_id) IS NOT NULL`;
  return accountDays
    ? sql`(${warehouses} UNION ALL
        SELECT ${columns}, bill_id, usage_date FROM ${scratch("cloud_places")} WHERE bill_id IS NOT NULL)`
    : sql`(${warehouses})`;
}

/** Of a table, which may be long. Files are looked through when they are opened. */
export async function unknownCloudWarnings(
  { engine, unknownCloudLines }: Inputs,
  ranges: readonly DayRange[],
): Promise<string[]> {
  if (!unknownCloudLines) return [];
  const isRead = within(raw("usage_date"), ranges);
  return unknownTypeWarnings(engine, sql`SELECT * FROM (${unknownCloudLines}\n) AS all_days WHERE ${isRead}`);
}

/** Warnings of cloud cost that is on no bill. */
export async function unmatchedCloudWarnings(
  { engine, accountDays, found }: Inputs,
  ranges: readonly DayRange[],
): Promise<string[]> {
  const [from, to] = [ranges[0]?.from, ranges.at(-1)?.to];
  if (!found.includes("cloud_cost") || !from || !to) return [];
  const machines = accountDays
    ? sql`UNION ALL SELECT usage_date, currency_code, resource_id, cost FROM ${scratch("cloud_places")} WHERE bill_id IS NULL`
    : raw("");
  const rows = await engine.query(
    sqlFile("charge/run/unmatched_cloud_cost", { ...dayBounds({ from, to }), machines }),
  );
  return rows
    .sort((a, b) => byText(a.currency_code ?? "", b.currency_code ?? ""))
    .map(
      ({ amount = null, currency_code, example }) =>
        `Cloud cost of ${formatAmount(amount)} ${currency_code} is left out: it carries Databricks' tags, but ` +
        (example
          ? `matches no usage, as for ${example}. Unless that is another Databricks account's, export its usage and run again.`
          : "names no warehouse, cluster or pool. Check that those tags are in the export."),
    );
}
