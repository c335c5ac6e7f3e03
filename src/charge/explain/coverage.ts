// What stands against the figures: days without an answer yet, and doubts.
import { sqlFile } from "../../base/sql/sql.js";
import { addDays, type Day, type DayRange, later } from "../../base/values/day.js";
import type { Engine } from "../../data/engines/engine.js";
import type { WarehouseDay } from "../allocation/bill-day.js";
import { type Doubt, readDoubts } from "../doubts/doubt.js";
import { ofUser } from "./stored.js";

/** A day on which the user has a row counts as computed. */
export async function notComputed(engine: Engine, user: string | null, range: DayRange): Promise<DayRange[]> {
  const settled = await engine.query<Record<"first_day" | "last_day", Day>>(
    sqlFile("charge/explain/settled_days", ofUser(user, range)),
  );
  const gaps: DayRange[] = [];
  let from = range.from;
  for (const { first_day, last_day } of settled.filter(({ first_day }) => first_day <= range.to)) {
    if (from < first_day) gaps.push({ from, to: addDays(first_day, -1) });
    if (last_day >= range.to) return gaps;
    from = later(from, addDays(last_day, 1));
  }
  return [...gaps, { from, to: range.to }];
}

/** Those of the warehouses and products charged. Without a charge any warehouse could be the one that lacks it, so all count. */
export async function doubtsAbout(
  engine: Engine,
  charges: readonly WarehouseDay[],
  range: DayRange,
): Promise<Doubt[]> {
  const concerns = (doubt: Doubt, { account_id, workspace_id, warehouse_id }: WarehouseDay): boolean =>
    (doubt.account_id ?? account_id) === account_id &&
    (doubt.workspace_id ?? workspace_id) === workspace_id &&
    (doubt.resource_id ?? warehouse_id) === warehouse_id;
  const doubts = await readDoubts(engine, range);
  return doubts.filter((doubt) => charges.length === 0 || charges.some((charge) => concerns(doubt, charge)));
}
