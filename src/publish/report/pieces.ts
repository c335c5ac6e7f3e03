// The embedded engine cannot spill the lists of days that the report is made of, so a large one is read in pieces.
import { dayBounds } from "../../base/sql/bounds.js";
import { sqlFile } from "../../base/sql/sql.js";
import { addDays, type Day, type DayRange } from "../../base/values/day.js";
import type { Engine } from "../../data/engines/engine.js";

/** What fits well within the default memory. */
export const PIECE_ROWS = 400_000;

/** Parts the range into runs of whole days with at most `mostRows`, or else of one day. */
export async function piecesOf(engine: Engine, range: DayRange, mostRows: number): Promise<DayRange[]> {
  if (engine.name !== "duckdb") return [range];
  const sizes = await engine.query<{ day: Day; row_count: string }>(
    sqlFile("publish/report/day_sizes", dayBounds(range)),
  );
  const pieces: DayRange[] = [];
  let { from } = range;
  let rows = 0;
  for (const { day, row_count } of sizes) {
    if (rows && rows + Number(row_count) > mostRows) {
      pieces.push({ from, to: addDays(day, -1) });
      from = day;
      rows = 0;
    }
    rows += Number(row_count);
  }
  return [...pieces, { from, to: range.to }];
}
