// From a batch's sittings and events to its measured days.
import { DAY_MS, daysIn, type Span, spanOf, timeBounds } from "../../base/sql/bounds.js";
import { numeric, scratch, sql, sqlFile } from "../../base/sql/sql.js";
import type { DayRange } from "../../base/values/day.js";
import { failedAs } from "../../data/engines/databricks/failures.js";
import { perform, type Step } from "../../data/engines/steps.js";
import { type Batch, batchOf } from "./batch.js";
import type { Billed } from "./bills.js";
import { measureSteps } from "./pipeline.js";
import { stageRanges } from "./scans.js";
import { type Detail, dropCopies, scanSteps } from "./statements.js";

/** How long a warehouse's last event is believed. Longer than the table keeps it, and a bound for the scan. */
export const EVENT_LIFE_DAYS = 400;
const EVENT_LIFE_MS = EVENT_LIFE_DAYS * DAY_MS;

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
