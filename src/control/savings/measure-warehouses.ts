// Replays the period's warehouse-days, and stores that with their query metrics.
import { numeric, raw, sql } from "../../base/sql/sql.js";
import type { DayRange } from "../../base/values/day.js";
import { batchDays, batchesOf } from "../../charge/allocation/batches.js";
import type { Billed } from "../../charge/allocation/bills.js";
import { measureBatch } from "../../charge/allocation/measure.js";
import { inSmallerRanges } from "../../charge/allocation/scans.js";
import { perform } from "../../data/engines/steps.js";
import type { Session } from "../../data/session.js";
import { WAREHOUSE_DAY_KEY } from "../../data/store/tables/columns.js";
import { AUTO_STOP_DAY, QUERY_METRIC_DAY } from "../../data/store/tables/savings.js";
import { LEAST_AUTO_STOP, SCALE_DOWN_MINUTES, STATEMENTS_PER_CLUSTER, USUAL_AUTO_STOPS } from "./limits.js";
import { renew } from "./renew.js";
import type { Review } from "./review.js";
import { READ_SUMS } from "./symptoms.js";

/** Each file of sql/control/savings, and the scratch relation that it is computed into or only named as. */
const STEPS = [
  ["stage", "senders", "1_replay/2_senders"],
  ["stage", "timings", "1_replay/3_timings"],
  ["stage", "replay_days", "1_replay/4_replay_days"],
  ["stage", "bursts", "1_replay/5_bursts"],
  ["stage", "lulls", "1_replay/6_lulls"],
  ["define", "running", "1_replay/7_running"],
  ["stage", "tried_auto_stops", "1_replay/changes/tried_auto_stops"],
  ["define", "shorter_auto_stop", "1_replay/changes/shorter_auto_stop"],
  ["stage", "sole_presence", "1_replay/changes/sole_presence"],
  ["define", "spare_clusters", "1_replay/changes/spare_clusters"],
  ["stage", "replayed", "1_replay/8_replayed"],
  ["define", "auto_stop_metrics", "2_metrics/auto_stop_day"],
  ["stage", "query_metrics", "2_metrics/query_metric_day"],
  ["stage", "renewed", "2_metrics/renewed_days"],
] as const;

const LIMITS = {
  longest_tried_minutes: numeric(Math.max(...USUAL_AUTO_STOPS)),
  least_minutes: numeric(LEAST_AUTO_STOP.other),
  least_serverless_minutes: numeric(LEAST_AUTO_STOP.serverless),
  statements_per_cluster: numeric(STATEMENTS_PER_CLUSTER),
  scale_down_minutes: numeric(SCALE_DOWN_MINUTES),
};

const LISTS = {
  usual: USUAL_AUTO_STOPS.map((minutes) => ({ minutes: numeric(minutes) })),
  subjects: ["person_key", "origin_key"].map((key) => ({ key: raw(key) })),
};

/** Measured as for `presence`, which infers an auto-stop, with the symptoms in the place of a split's metrics. */
function withSymptoms(review: Review, billed: Billed): Billed {
  const weights = Object.fromEntries(READ_SUMS.map((metric) => [metric, "0"]));
  return {
    ...billed,
    sources: { ...billed.sources, history: sql`(${review.file("1_replay/1_symptoms")})` },
    rules: { ...billed.rules, allocation: { ...billed.rules.allocation, method: "presence", weights } },
  };
}

async function replayBatch(
  review: Review,
  billed: Billed,
  range: DayRange,
  neverStops: boolean,
): Promise<void> {
  const { engine } = review;
  const batch = await measureBatch(withSymptoms(review, billed), range, { column: "symptoms" });
  const bindings = {
    ...batch.bindings,
    ...LIMITS,
    any_never_stops: raw(String(neverStops)),
  };
  await perform(
    engine,
    STEPS.map(([how, name, path]) => [how, name, review.file(path, bindings, LISTS)]),
  );
  await engine.transaction(async () => {
    await renew(engine, AUTO_STOP_DAY, range, { fresh: "auto_stop_metrics", key: WAREHOUSE_DAY_KEY });
    await renew(engine, QUERY_METRIC_DAY, range, { fresh: "query_metrics", key: WAREHOUSE_DAY_KEY });
  });
}

export async function measureWarehouses(
  review: Review,
  billed: Billed,
  { progress }: Session,
): Promise<void> {
  const days = billed.extents.map(({ day }) => day).sort();
  if (days.length === 0) return;
  const neverStops = billed.extents.some(({ any_never_stops }) => any_never_stops === "true");
  const batches = batchesOf(days, [], await batchDays(billed, review.settings, days));
  for (const [done, batch] of batches.entries()) {
    progress({ message: `Replaying ${batch.from} to ${batch.to}`, done, total: batches.length });
    await inSmallerRanges(batch, (range) => replayBatch(review, billed, range, neverStops));
  }
}
