import { largestRemainder } from "../../base/split/largest-remainder.js";
import { literal, type Sql, scratch, sqlFile } from "../../base/sql/sql.js";
import type { Batch } from "./batch.js";

/** The tables that a batch fills. `warehouse_day` is last: it is the record that the others were written. */
export const BATCH_TABLES = ["cost_agg_day", "cost_origin_day", "bill_line", "warehouse_day"] as const;

export const freshRows = (table: string): Sql => scratch(`new_${table}`);

/** Gives each of `BATCH_TABLES` its `freshRows`. */
export async function shapeBatch({ engine, rules, bindings }: Batch): Promise<void> {
  const labels = { method: literal(rules.allocation.method), settings: literal(JSON.stringify(rules)) };
  const split = largestRemainder({
    parts: sqlFile("charge/allocation/5_split/4_origins"),
    group: ["day_key", "user_key"],
    tieBreak: "origin_type, origin_id",
    weightOf: { dbu: "dbu_weight", cost: "cost_weight", cloud_cost: "dbu_weight" },
    spareWeight: "dbu_weight",
  });
  await engine.define("new_cost_agg_day", sqlFile("charge/allocation/6_rows/cost_agg_day", labels));
  await engine.stage("new_cost_origin_day", sqlFile("charge/allocation/6_rows/cost_origin_day", { split }));
  await engine.define("new_bill_line", sqlFile("charge/allocation/6_rows/bill_line", bindings));
  await engine.define("new_warehouse_day", sqlFile("charge/allocation/6_rows/warehouse_day", labels));
}
