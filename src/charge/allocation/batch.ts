// Measures a batch of days: who ran what, and which minutes of the bill were busy.
import { DAY_MS, dayBounds, type Span, spanOf, timeBounds } from "../../base/sql/bounds.js";
import { type Bindings, literal, numeric, raw, scratch, sql, sqlFile } from "../../base/sql/sql.js";
import { expandTerms } from "../../base/sql/terms.js";
import { type DayRange, holds } from "../../base/values/day.js";
import { stageIfFree } from "../../data/engines/engine.js";
import type { Billed } from "./bills.js";
import { LONGEST_INFERRED_MINUTES, stageDays } from "./days.js";
import { followsAutoStop } from "./methods.js";
import { type Detail, stageStatements } from "./statements.js";

/** How far back an idle minute looks for whoever kept the warehouse awake. */
const IDLE_REACH_MINUTES = 120;
/** How long a warehouse's last event is believed. Longer than the table keeps it, and a bound for the scan. */
export const EVENT_LIFE_DAYS = 400;
const EVENT_LIFE_MS = EVENT_LIFE_DAYS * DAY_MS;
const MINUTE_MS = 60_000;
const IS_WAREHOUSE = raw(expandTerms("NOT @is_product(warehouse_id)"));

const roundedUp = (number: number, step: number): number => Math.ceil(number / step) * step;

/** The time that the days' usage covers, and before it as far as an idle tail can reach. */
function windowOf({ extents, rules }: Billed, range: DayRange): Span {
  const own = extents.filter(({ day }) => holds(range, day));
  const days = spanOf(range);
  const stated = Math.max(IDLE_REACH_MINUTES, ...own.map((day) => Number(day.auto_stop_minutes)));
  const inferred = own.some(({ any_assumed }) => any_assumed === "true") ? LONGEST_INFERRED_MINUTES : 0;
  const tailMinutes = followsAutoStop(rules.allocation.method)
    ? roundedUp(Math.max(stated, inferred), 60)
    : stated;
  const since = own.length ? Math.min(...own.map((day) => Number(day.since_ms))) : days.since;
  const until = own.length ? Math.max(...own.map((day) => Number(day.until_ms))) : days.until;
  return { since: since - (tailMinutes + 1) * MINUTE_MS, until: roundedUp(until, MINUTE_MS) };
}

/** Stages the warehouse events for every batch within the range. */
export async function stageEvents(billed: Billed, range: DayRange): Promise<void> {
  const { since, until } = windowOf(billed, range);
  // Later events too: what a STOPPING means depends on the next one, wherever the range ends.
  const bounds = timeBounds({ since: since - EVENT_LIFE_MS, until: until + EVENT_LIFE_MS });
  await billed.engine.stage(
    "cluster_spans",
    sqlFile("charge/allocation/3_minutes/1_cluster_spans", {
      ...billed.sources,
      ...bounds,
      event_life_ms: numeric(EVENT_LIFE_MS),
    }),
  );
}

/** A batch whose `days` are staged, with everything else that does not depend on the method. */
export interface Batch extends Billed {
  readonly range: DayRange;
  readonly bindings: Bindings;
}

export async function measureBatch(billed: Billed, range: DayRange, detail?: Detail): Promise<Batch> {
  const { engine, rules } = billed;
  const { from, to } = dayBounds(range);
  const window = windowOf(billed, range);
  const bindings = {
    from,
    to,
    ...timeBounds(window),
    currency: literal(billed.currency),
    share_idle: raw(String(rules.allocation.idle === "shared")),
    idle_reach_minutes: numeric(IDLE_REACH_MINUTES),
  };
  await engine.define(
    "batch_bills",
    sql`SELECT * FROM ${scratch("bills")} WHERE billing_date >= ${from} AND billing_date <= ${to} AND ${IS_WAREHOUSE}`,
  );
  await stageStatements(billed, window, detail);
  for (const [name, file] of Object.entries({
    usage_hours: "3_usage_hours",
    usage_pieces: "4_usage_pieces",
  })) {
    const query = sqlFile(`charge/allocation/3_minutes/${file}`, bindings);
    // Under the daily method only the days read them.
    if (rules.allocation.method === "daily") await stageIfFree(engine, name, query);
    else await engine.stage(name, query);
  }
  await stageDays(engine, bindings, rules.allocation.method);
  return { ...billed, range, bindings };
}
