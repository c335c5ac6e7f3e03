// A batch of days, and the time around it that bears on its bills.
import { dayBounds, type Span, spanOf, timeBounds } from "../../base/sql/bounds.js";
import { type Bindings, literal, numeric, raw } from "../../base/sql/sql.js";
import { type DayRange, holds } from "../../base/values/day.js";
import type { Billed } from "./bills.js";
import { followsAutoStop, LONGEST_INFERRED_MINUTES } from "./methods.js";
import { eachMetric } from "./metrics.js";

/** How far back an idle minute looks for whoever kept the warehouse awake. */
const IDLE_REACH_MINUTES = 120;
const MINUTE_MS = 60_000;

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

export interface Batch extends Billed {
  readonly range: DayRange;
  readonly window: Span;
  readonly bindings: Bindings;
  readonly lists: Readonly<Record<string, readonly Bindings[]>>;
}

export function batchOf(billed: Billed, range: DayRange): Batch {
  const window = windowOf(billed, range);
  const bindings = {
    ...dayBounds(range),
    ...timeBounds(window),
    currency: literal(billed.currency),
    share_idle: raw(String(billed.rules.allocation.idle === "shared")),
    idle_reach_minutes: numeric(IDLE_REACH_MINUTES),
  };
  return { ...billed, range, window, bindings, lists: eachMetric(billed.rules) };
}
