// The steps from a batch's bills and sittings to its rows. Each is a file of sql/charge/allocation.
import { largestRemainder } from "../../base/split/largest-remainder.js";
import { typedNull } from "../../base/sql/nulls.js";
import {
  type Bindings,
  identifier,
  join,
  literal,
  numeric,
  raw,
  type Sql,
  scratch,
  sql,
  sqlFile,
} from "../../base/sql/sql.js";
import type { Step } from "../../data/engines/steps.js";
import type { Method } from "../../data/settings/schema.js";
import { COST_ORIGIN_DAY } from "../../data/store/tables/allocation.js";
import type { Batch } from "./batch.js";
import { followsAutoStop, LONGEST_INFERRED_MINUTES, weightSteps } from "./methods.js";
import { timeOf } from "./metrics.js";
import { activityOf } from "./statements.js";

const AMOUNTS = ["dbu", "cost", "idle_dbu", "idle_cost"].map((name) => ({ amount: raw(name) }));

/** Gives the files of sql/charge/allocation with all that the batch binds. */
export const filesOf =
  ({ bindings, lists }: Batch) =>
  (path: string, more: Bindings = {}, moreLists: Batch["lists"] = {}): Sql =>
    sqlFile(
      `charge/allocation/${path}`,
      { ...bindings, ...more },
      { amounts: AMOUNTS, ...lists, ...moreLists },
    );

/** Who was active, and which minutes of the bill were busy. */
export function measureSteps(batch: Batch): Step[] {
  const file = filesOf(batch);
  // Under the daily method only the days read the minutes.
  const minutes = batch.rules.allocation.method === "daily" ? "light" : "stage";
  return [
    ["stage", "activity", activityOf(batch)],
    ["light", "busy_hours", file("3_minutes/2_busy_hours")],
    [minutes, "usage_hours", file("3_minutes/3_usage_hours")],
    [minutes, "usage_pieces", file("3_minutes/4_usage_pieces")],
    ...daySteps(batch, batch.rules.allocation.method),
  ];
}

/** `days`, each with the auto-stop that the method goes by. */
export function daySteps(batch: Batch, method: Method): Step[] {
  const file = filesOf(batch);
  const days = (auto_stops: Sql): Step => ["stage", "days", file("3_minutes/5_days", { auto_stops })];
  if (!followsAutoStop(method))
    return [days(sql`SELECT *, 2 AS hours_before FROM ${scratch("batch_bills")}`)];
  const longest_minutes = numeric(LONGEST_INFERRED_MINUTES);
  return [
    ["stage", "auto_stops", file("3_minutes/parts/auto_stops", { longest_minutes })],
    days(sql`SELECT * FROM ${scratch("auto_stops")}`),
  ];
}

/** `charges`, from whatever has given `weights`. */
function splitSteps(batch: Batch): Step[] {
  const file = filesOf(batch);
  const split = largestRemainder({
    parts: file("5_split/2_user_parts"),
    group: ["day_key"],
    tieBreak: "user_key",
    weightOf: {
      day_dbu: "dbu_weight",
      day_cost: "cost_weight",
      day_cloud_cost: "share_weight",
      day_percent: "share_weight",
      day_idle_dbu: "idle_dbu_weight",
      day_idle_cost: "idle_cost_weight",
    },
    spareWeight: "dbu_weight",
  });
  return [
    ["light", "shares", file("5_split/1_user_shares")],
    ["stage", "charges", file("5_split/3_charges", { split })],
  ];
}

/** What each user pays under the method. */
export const chargeSteps = (batch: Batch, method: Method): Step[] => [
  ...weightSteps(filesOf(batch), method),
  ...splitSteps(batch),
];

/** Each user's charge, split among their origins. */
export function originRows(batch: Batch, task_time: Sql = typedNull("BIGINT")): Sql {
  const file = filesOf(batch);
  const split = largestRemainder({
    parts: file("5_split/4_origins", { task_time }),
    group: ["day_key", "user_key"],
    tieBreak: "origin_type, origin_id",
    weightOf: { dbu: "dbu_weight", cost: "cost_weight", cloud_cost: "dbu_weight" },
    spareWeight: "dbu_weight",
  });
  return file("6_rows/cost_origin_day", { split });
}

/** The fresh rows of the warehouses' tables. */
export function rowSteps(batch: Batch, taskTime: Sql = timeOf(batch.rules)): Step[] {
  const [file, { rules }] = [filesOf(batch), batch];
  const labels = { method: literal(rules.allocation.method), settings: literal(JSON.stringify(rules)) };
  return [
    ["define", "new_cost_agg_day", file("6_rows/cost_agg_day", labels)],
    ["stage", "origin_rows", originRows(batch, taskTime)],
    [
      "define",
      "new_cost_origin_day",
      sql`SELECT ${join(COST_ORIGIN_DAY.columns.map(({ name }) => identifier(name)))} FROM ${scratch("origin_rows")}`,
    ],
    ["define", "new_bill_line", file("6_rows/bill_line")],
    ["define", "new_warehouse_day", file("6_rows/warehouse_day", labels)],
  ];
}

/** The same split and rows for the warehouse-days named `reshared`, from weights that the store gives. */
export function storedShareSteps(batch: Batch, tables: Bindings): Step[] {
  const file = filesOf(batch);
  return [
    ["stage", "days", file("stored_shares/warehouse_days", tables)],
    ["stage", "activity", file("stored_shares/warehouse_activity", tables)],
    ["stage", "weights", sql`SELECT * FROM ${scratch("activity")}`],
    ...splitSteps(batch),
    ...rowSteps(batch, typedNull("BIGINT")),
  ];
}
