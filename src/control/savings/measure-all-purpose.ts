// What job runs cost on shared clusters, by the commands, shares and prices that a run finds.
import { dayBounds } from "../../base/sql/bounds.js";
import { typedNull } from "../../base/sql/nulls.js";
import { literal, raw, type Sql, scratch, sql, sqlFile } from "../../base/sql/sql.js";
import type { DayRange } from "../../base/values/day.js";
import { batchOf } from "../../charge/allocation/batch.js";
import { PRODUCT_PREFIX } from "../../charge/allocation/bill-day.js";
import { type Billed, pricedUntil } from "../../charge/allocation/bills.js";
import { type ClusterPass, mayHaveCommands, stageCommands } from "../../charge/allocation/clusters.js";
import { originRows } from "../../charge/allocation/pipeline.js";
import { chargeProducts } from "../../charge/allocation/products.js";
import { inSmallerRanges, unionOf } from "../../charge/allocation/scans.js";
import type { Review } from "./review.js";

const NO_RUNS = sql`SELECT ${typedNull("DATE")} AS billing_date, '' AS account_id, '' AS workspace_id, '' AS job_id,
  '' AS job_run_id, 0 AS millionths, 0 AS premium_millionths WHERE false`;

const TASKS = sql`(SELECT warehouse_id FROM ${scratch("commands")} WHERE job_run_id IS NOT NULL) AS tasks`;
const BILLS = sql`(SELECT * FROM ${scratch("bills")} WHERE bill_id = ${literal(`${PRODUCT_PREFIX}ALL_PURPOSE`)}) AS bills`;

/** The run's own split, of only those clusters that tasks ran on. */
async function splitClusters(billed: Billed, range: DayRange): Promise<ClusterPass | undefined> {
  if (!mayHaveCommands(billed)) return undefined;
  await stageCommands(billed, range);
  if ((await billed.engine.query(sql`SELECT * FROM ${TASKS} LIMIT 1`)).length === 0) return undefined;
  const batch = batchOf(billed, range);
  return chargeProducts({
    ...batch,
    bindings: { ...batch.bindings, "scratch.bills": BILLS, "scratch.commands": TASKS },
  });
}

function ratesOf(review: Review, range: DayRange): Sql {
  const jobs_usage = sqlFile("charge/allocation/1_bill/2_usage", {
    ...review.inputs.sources,
    ...dayBounds(range),
    until: pricedUntil(range),
    discount_percent: raw("0"),
    "scratch.usage_records": sql`(${review.file("2_metrics/as_jobs")}) AS records`,
  });
  return review.file("2_metrics/jobs_rates", { ...dayBounds(range), jobs_usage });
}

/** Names them `all_purpose_runs`, once `resource_costs` is staged. */
export async function measureAllPurposeRuns(review: Review, billed: Billed): Promise<void> {
  const { engine, period } = review;
  const parts = [NO_RUNS];
  await inSmallerRanges(period, async (range) => {
    const clusters = await splitClusters(billed, range);
    if (!clusters) return;
    const name = `all_purpose_runs_${parts.length}`;
    const bindings = { origins: clusters.own(originRows(clusters.batch)), rates: ratesOf(review, range) };
    await engine.stage(name, review.file("2_metrics/all_purpose_runs", bindings));
    parts.push(sql`SELECT * FROM ${scratch(name)}`);
  });
  await engine.define("all_purpose_runs", unionOf(parts));
}
