import { z } from "zod";
import { decimalField, integerField } from "./fields.js";

const amount = (usual: string) => decimalField(2, 1e9).default(usual);
const percent = (usual: number, most = 100) => integerField(0, most).default(usual);
const count = (usual: number) => integerField(1, 1_000_000).default(usual);
const gigabytes = (usual: string) => decimalField(3, 1e6).default(usual);

/** The thresholds of the findings. Each is bound into their SQL under its own name. */
export const savingsSettings = z.strictObject({
  scheduled: z.boolean().default(false).describe('Whether the bundle\'s job runs "savings".'),
  min_amount: amount("10").describe("The least amount of a finding, in the bill's currency."),
  min_percent: percent(5).describe("For most kinds of finding, the least part of their resource's cost."),
  keep_awake_busy_percent: percent(5).describe(
    "keep_awake: statements run for at most this part of the time kept awake.",
  ),
  keep_awake_work_percent: percent(1).describe(
    "keep_awake: or they do less than this part of the warehouse's work.",
  ),
  spill_gb: gigabytes("1").describe("spill: a statement spills this much."),
  queue_seconds: count(10).describe("queueing: a statement queues this long."),
  cold_start_seconds: count(30).describe("cold_start: a statement waits this long for compute."),
  pruning_min_files: count(100).describe("poor_pruning: a statement reads this many files."),
  pruning_percent: percent(10).describe("poor_pruning: it skips less than this part of the files."),
  large_scan_gb: gigabytes("100").describe("large_scan: a statement reads this much."),
  weekend_percent: percent(50, 1000).describe("weekend: a Saturday or Sunday costs this part of a weekday."),
  growth_percent: percent(50, 10_000).describe("growth: the rise from the period before, in percent."),
  growth_min_amount: amount("50").describe("growth: the least rise, in money."),
  idle_cpu_percent: percent(5).describe("idle_cluster: a minute is idle with every machine below this load."),
  idle_hours: count(2).describe("idle_cluster: some day has this many idle hours."),
  idle_percent: percent(50).describe("idle_cluster: this part of the cost is for idle minutes."),
  target_cpu_percent: integerField(1, 100)
    .default(85)
    .describe("oversized_cluster: the CPU load that fewer workers may reach."),
  target_memory_percent: integerField(1, 100)
    .default(90)
    .describe("oversized_cluster: the memory use that fewer workers may reach."),
  costly_run_factor: decimalField(2, 1000)
    .default("2.5")
    .describe("costly_run: a run costs this many times the median."),
  costly_run_min_amount: amount("50").describe("costly_run: and this much more than the median."),
  unused_days: count(7).describe("unused_endpoint: the days without a request."),
});
