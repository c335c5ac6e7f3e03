// Which bill each cloud cost is on.
import { largestRemainder } from "../../base/split/largest-remainder.js";
import { dayBounds } from "../../base/sql/bounds.js";
import { nullColumn } from "../../base/sql/nulls.js";
import { type Bindings, join, raw, type Sql, scratch, sql, sqlFile } from "../../base/sql/sql.js";
import type { DayRange } from "../../base/values/day.js";
import { perform } from "../../data/engines/steps.js";
import { COST_RESOURCE_DAY, PRODUCT_DAY } from "../../data/store/tables/resources.js";
import { isAccountDay, withBillId } from "./bill-id.js";
import type { Inputs } from "./inputs.js";
import { stageRanges } from "./scans.js";

/** What a run knows beyond the days that it stages. */
export interface Surroundings {
  /** Other days that hold a record under one of the same ids. */
  readonly linked: readonly DayRange[];
  /** Usage, with any copies, and the days in which to look there for what a cloud's machines ran. */
  readonly usage: Sql;
  readonly days: DayRange;
  /** The store, whose cloud cost stands in where the sources have none, unless it is `forgotten`. */
  readonly stored?: { readonly tables: Bindings; readonly forgotten: Sql };
}

const NO_STORE: Bindings = Object.fromEntries(
  [COST_RESOURCE_DAY, PRODUCT_DAY].map(({ name, columns }) => [
    `table.${name}`,
    sql`(SELECT ${join(columns.map(nullColumn))} WHERE false)`,
  ]),
);

/** Stages `cloud_places` from the staged records. */
export async function placeCloudCost(
  inputs: Inputs,
  range: DayRange,
  { usage, days, stored = { tables: NO_STORE, forgotten: raw("false") } }: Surroundings,
  hasCloudCost: boolean,
): Promise<void> {
  const { engine, accountDays } = inputs;
  if (!accountDays) return;
  const bindings = {
    ...stored.tables,
    ...dayBounds(range),
    forgotten: stored.forgotten,
    is_account_day: isAccountDay(inputs),
    are_files: raw(String(Boolean(inputs.files))),
    any_machines: raw(String(hasCloudCost)),
  };
  const file = (name: string, more: Bindings = {}): Sql =>
    sqlFile(`charge/allocation/products/machines/${name}`, { ...bindings, ...more });
  const how = hasCloudCost ? "stage" : "light";
  await perform(engine, [
    ["light", "days_as_stored", file("0_as_stored")],
    ["light", "machine_costs", file("1_costs")],
    [
      how,
      "machine_users",
      file("2_users", { usage: scratch("usage_records"), machines: scratch("machine_costs") }),
    ],
    ["light", "unused_machines", file("3_unused")],
  ]);
  const isUnused =
    hasCloudCost &&
    (await engine.query(sql`SELECT machine_id FROM ${scratch("unused_machines")} LIMIT 1`)).length > 0;
  const others = { usage: withBillId(inputs, usage), machines: scratch("unused_machines") };
  if (isUnused)
    await stageRanges(engine, "users_of_any_day", [days], (part) =>
      file("2_users", { ...others, ...dayBounds(part) }),
    );
  const split = largestRemainder({
    parts: raw("SELECT * FROM matched"),
    group: ["usage_date", "machine_type", "machine_id", "currency_code"],
    tieBreak: "place",
    weightOf: { cents: "weight" },
    spareWeight: "1",
  });
  const other_users = scratch(isUnused ? "users_of_any_day" : "machine_users");
  await engine.stage("cloud_places", file("4_places", { split, other_users }));
}

/** The cloud cost of warehouses and products, each with its `bill_id`. */
export function cloudOnBills({ accountDays }: Inputs): Sql {
  const columns = raw("usage_date, account_id, workspace_id, cloud, currency_code, cost");
  const warehouses = sql`SELECT ${columns}, warehouse_id AS bill_id, export_reach FROM ${scratch("cloud_records")}
    WHERE warehouse_id <> '' AND coalesce(account_id, workspace_id) IS NOT NULL`;
  return accountDays
    ? sql`(${warehouses} UNION ALL
        SELECT ${columns}, bill_id, usage_date FROM ${scratch("cloud_places")} WHERE bill_id IS NOT NULL)`
    : sql`(${warehouses})`;
}
