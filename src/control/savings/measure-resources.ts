// Stores the daily metrics of clusters, job runs and endpoints. Their cost is what a run has charged.
import { nullColumn } from "../../base/sql/nulls.js";
import { identifier, join, literal, raw, type Sql, sql } from "../../base/sql/sql.js";
import type { Billed } from "../../charge/allocation/bills.js";
import { classified } from "../../charge/allocation/classify.js";
import { unionOf } from "../../charge/allocation/scans.js";
import { RESOURCE_METRIC_DAY } from "../../data/store/tables/savings.js";
import { measureAllPurposeRuns } from "./measure-all-purpose.js";
import { renew } from "./renew.js";
import type { Review } from "./review.js";

const KEY = RESOURCE_METRIC_DAY.key.filter((name) => name !== "run_id");
const COMMON = [...RESOURCE_METRIC_DAY.key, "resource_name", "cost"];

/** Each file of 2_metrics, and the columns that it gives beyond the common ones. */
const PARTS = {
  cluster_days: [
    ...["running_minutes", "idle_minutes", "idle_cost", "cpu_percent", "memory_percent"],
    ...["workers", "needed_workers", "auto_termination_minutes"],
  ],
  run_days: ["result_state", "all_purpose_cost", "all_purpose_premium"],
  endpoint_days: ["request_count", "input_tokens", "output_tokens"],
};

export async function measureResources(review: Review, billed: Billed, wideUsage: Sql): Promise<void> {
  const { engine, period, currency } = review;
  const bindings = { classified_usage: classified(wideUsage) };
  const rowsOf = ([file, own]: [string, string[]]): Sql => {
    const columns = RESOURCE_METRIC_DAY.columns.map((column) => {
      const name = identifier(column.name);
      if (column.name === "currency_code") return sql`${literal(currency)} AS ${name}`;
      const isGiven = [...COMMON, ...own].includes(column.name);
      return isGiven ? sql`CAST(${name} AS ${raw(column.type)}) AS ${name}` : nullColumn(column);
    });
    return sql`SELECT ${join(columns)} FROM (\n${review.file(`2_metrics/${file}`, bindings)}\n) AS measured`;
  };
  await engine.stage("resource_costs", review.file("2_metrics/resource_costs"));
  await measureAllPurposeRuns(review, billed);
  await engine.stage("resource_metrics", unionOf(Object.entries(PARTS).map(rowsOf)));
  await engine.stage("renewed", review.file("2_metrics/renewed_resources"));
  await renew(engine, RESOURCE_METRIC_DAY, period, { fresh: "resource_metrics", key: KEY });
}
