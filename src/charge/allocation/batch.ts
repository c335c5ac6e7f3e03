// A batch of days, and the time around it that bears on its bills.
import { DAY_MS, dayBounds, daysIn, type Span, spanOf, timeBounds } from "../../base/sql/bounds.js";
import { type Bindings, literal, numeric, raw, scratch, sql, sqlFile } from "../../base/sql/sql.js";
import { type DayRange, holds } from "../../base/values/day.js";
import { failedAs } from "../../data/engines/databricks/failures.js";
import { perform, type Step } from "../../data/engines/steps.js";
import type { Billed } from "./bills.js";
import { followsAutoStop, LONGEST_INFERRED_MINUTES } from "./methods.js";
import { eachMetric } from "./metrics.js";
import { measureSteps } from "./pipeline.js";
import { stageRanges } from "./scans.js";
import { type Detail, dropCopies, scanSteps } from "./statements.js";

/** How far back an idle minute looks for whoever kept the warehouse awake. */
const IDLE_REACH_MINUTES = 120;
/** How long a warehouse's last event is believed. Longer than the table keeps it, and a bound for the scan. */
export const EVENT_LIFE_DAYS = 400;
const EVENT_LIFE_MS = EVENT_LIFE_DAYS * DAY_MS;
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

export const billStep = ({ bindings }: Batch): Step => [
  "define",
  "batch_bills",
  sqlFile("charge/allocation/1_bill/7_batch_bills", bindings),
];

/** Later events count too: what a STOPPING means depends on the next one, wherever the batch ends. */
const anyEvents = ({ since, until }: Span): Span => ({
  since: since - EVENT_LIFE_MS,
  until: until + EVENT_LIFE_MS,
});

async function stageEvents({ engine, sources }: Batch, span: Span): Promise<void> {
  const bindings = { ...timeBounds(span), event_life_ms: numeric(EVENT_LIFE_MS) };
  const stage = (events = sources.events): Promise<void> =>
    engine.stage(
      "cluster_spans",
      sqlFile("charge/allocation/3_minutes/1_cluster_spans", { ...bindings, events }),
    );
  try {
    return await stage();
  } catch (error) {
    if (!failedAs(error, "too-much")) throw error;
  }
  await stageRanges(engine, "event_rows", [daysIn(span)], (part) => {
    const { since, until } = timeBounds(spanOf(part));
    return sql`SELECT * FROM ${sources.events} AS e WHERE event_time >= ${since} AND event_time < ${until}`;
  });
  await stage(scratch("event_rows"));
}

/** Stages `days` from the staged sittings. `events` must hold each warehouse's last event before the window. */
export async function measure(batch: Batch, events: Span = anyEvents(batch.window)): Promise<void> {
  await perform(batch.engine, [billStep(batch)]);
  await stageEvents(batch, events);
  await perform(batch.engine, measureSteps(batch));
}

/** Reads the history of a range, and stages its `days` with everything else that does not depend on the method. */
export async function measureBatch(billed: Billed, range: DayRange, detail?: Detail): Promise<Batch> {
  const batch = batchOf(billed, range);
  await perform(batch.engine, scanSteps(batch, batch.window, { detail }));
  await dropCopies(batch, { detail });
  await measure(batch);
  return batch;
}
