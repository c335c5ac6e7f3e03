import { spanOf, timeBounds } from "../../base/sql/bounds.js";
import { sql } from "../../base/sql/sql.js";
import { type Day, type DayRange, daysBetween } from "../../base/values/day.js";
import type { Settings } from "../../data/settings/schema.js";
import type { Inputs } from "./inputs.js";

const LONGEST_BATCH = 31;
/** What the embedded engine works through without spilling to disk. */
const ROWS_PER_BATCH = { history: 2_600_000, usage: 750_000 };

export const daysThatFit = (source: keyof typeof ROWS_PER_BATCH, rowsPerDay: number): number =>
  Math.min(Math.ceil(ROWS_PER_BATCH[source] / rowsPerDay), LONGEST_BATCH);

/** How many of the sorted `days` to take at once: each batch has a fixed cost, but must fit in memory. */
export async function batchDays(
  { engine, sources }: Inputs,
  settings: Settings,
  days: readonly Day[],
): Promise<number> {
  const [from, to] = [days[0], days.at(-1)];
  if (settings.batch_days) return settings.batch_days;
  if (engine.name !== "duckdb" || !from || !to) return LONGEST_BATCH;
  const { since, until } = timeBounds(spanOf({ from, to }));
  const [row] = await engine.query(
    sql`SELECT count(*) AS statements FROM ${sources.history} WHERE end_time >= ${since} AND end_time < ${until}`,
  );
  return daysThatFit("history", Number(row?.statements) / (daysBetween(from, to) + 1));
}

/** Groups sorted days into ranges of at most `size` days that take in none of the `others`. */
export function batchesOf(days: readonly Day[], others: readonly Day[], size: number): DayRange[] {
  const batches: { from: Day; to: Day }[] = [];
  for (const day of days) {
    const open = batches.at(-1);
    const fits =
      open && daysBetween(open.from, day) < size && !others.some((other) => open.to < other && other < day);
    if (fits) open.to = day;
    else batches.push({ from: day, to: day });
  }
  return batches;
}
