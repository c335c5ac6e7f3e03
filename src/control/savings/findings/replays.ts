// The findings whose saving comes from a replay.
import { plural } from "../../../base/values/format.js";
import { groupsOf } from "../../../base/values/grouping.js";
import type { AutoStopStep, Finding } from "../finding.js";
import { STATEMENTS_PER_CLUSTER } from "../limits.js";
import type { Review } from "../review.js";
import {
  counted,
  duration,
  type Figures,
  finding,
  matters,
  money,
  nameOf,
  originNamer,
  percentOf,
} from "./wording.js";

function autoStop(review: Review, steps: readonly [AutoStopStep, ...AutoStopStep[]]): Finding[] {
  const [shortest] = steps;
  const present = steps.at(-1) as AutoStopStep;
  if (!matters(review, shortest.saving, present.cost)) return [];
  const warehouse = { ...present, resource_id: present.warehouse_id, resource_name: present.warehouse_name };
  const { auto_stop_minutes: minutes, billed_days, replayed_days, start_seconds } = present;
  const price = ({ extra_starts }: AutoStopStep): string =>
    extra_starts
      ? `${plural(extra_starts, "more start")} (${duration(extra_starts * start_seconds * 1000)} of waiting)`
      : "no more starts";
  const longer = steps
    .slice(1, -1)
    .map((step) => `${step.auto_stop_minutes} minutes: ${money(review, step.saving)}, ${price(step)}`);
  const evidence = [
    `The warehouse ${nameOf(warehouse)} ${minutes ? `stops after ${minutes} idle minutes` : "never stops"}.`,
    `With ${shortest.auto_stop_minutes} minutes, the same statements would have cost ${money(review, shortest.saving)} less` +
      ` (${percentOf(shortest.saving, present.cost)}), for ${price(shortest)}.`,
    longer.length && `With ${longer.join("; ")}.`,
    shortest.extra_starts &&
      `A start takes about ${duration(start_seconds * 1000)}, and empties the disk cache.`,
    replayed_days < billed_days && `${replayed_days} of its ${billed_days} billed days could be replayed.`,
  ];
  return [
    finding(review, "auto_stop", "warehouse", warehouse, {
      saving: shortest.saving,
      cost_involved: present.cost,
      evidence: evidence.filter(Boolean).join(" "),
      action: `Set the warehouse's Auto stop to ${shortest.auto_stop_minutes} minutes (auto_stop_mins).`,
    }),
  ];
}

export const autoStops = (review: Review, steps: readonly AutoStopStep[]): Finding[] =>
  groupsOf(steps, (step) => JSON.stringify([step.account_id, step.workspace_id, step.warehouse_id])).flatMap(
    (own) => autoStop(review, own),
  );

const SCHEDULED = ["dashboard", "alert", "job"];
const CHEAPER = "a warehouse that runs anyway, or the smallest serverless one";

type Culprit = Figures<
  | "user_name"
  | "origin_type"
  | "origin_id"
  | "is_one_origin"
  | "saving"
  | "statement_count"
  | "duration_ms"
  | "alone_ms"
  | "assumed_days"
  | "last_day"
>;

export async function keptAwake(review: Review): Promise<Finding[]> {
  const assumed = plural(review.settings.allocation.auto_stop_minutes, "minute");
  const culprits = await review.rows<Culprit>("keep_awake");
  const originOf = await originNamer(review, culprits);
  return culprits.map((row) => {
    const from = `${row.is_one_origin === "true" ? "from" : "chiefly from"} ${originOf(row)}`;
    const evidence = [
      `${row.user_name} sent ${counted(row.statement_count, "statement")} ${from}, the last on ${row.last_day}.`,
      `They ran for ${duration(row.duration_ms)} in all, but alone kept the warehouse ${nameOf(row)} running for ${duration(row.alone_ms)}.`,
      `Without them it would have cost ${money(review, row.saving)} less, and others would more often wait for it to start.`,
      Number(row.assumed_days) &&
        `On ${counted(row.assumed_days, "day")} this rests on an assumed auto-stop of ${assumed}.`,
    ];
    return finding(review, "keep_awake", "warehouse", row, {
      saving: row.saving,
      cost_involved: row.saving,
      evidence: evidence.filter(Boolean).join(" "),
      action: SCHEDULED.includes(row.origin_type)
        ? `Pause ${originOf(row)}, schedule it for the hours in which the warehouse is in use, or move it to ${CHEAPER}.`
        : `Point ${originOf(row)} at ${CHEAPER}. If it polls or refreshes by itself, turn that off.`,
    });
  });
}

type BaseClusters = Figures<"min_clusters", "cost" | "spare_cluster_ms" | "spare_cluster_cost">;

export const spareClusters = (review: Review, warehouses: readonly BaseClusters[]): Finding[] =>
  warehouses.flatMap((row) => {
    const { spare_cluster_cost: saving, cost } = row;
    if (Number(row.min_clusters) < 2 || !matters(review, saving, cost)) return [];
    return finding(review, "min_clusters", "warehouse", row, {
      saving,
      cost_involved: cost ?? saving,
      evidence:
        `The warehouse ${nameOf(row)} keeps at least ${row.min_clusters} clusters running. At ${STATEMENTS_PER_CLUSTER} statements a cluster, ` +
        `its load did not need ${duration(row.spare_cluster_ms)} of cluster time, which cost ${money(review, saving)}. ` +
        "With one, a sudden peak queues until another cluster has started.",
      action: "Set the warehouse's minimum clusters to 1 (min_num_clusters), and leave the maximum as it is.",
    });
  });
