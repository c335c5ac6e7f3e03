// The ways to find shares. Each is a folder of sql/charge/allocation/4_shares, and a line of the table here.
import { type Bindings, raw, scratch, sqlFile } from "../../base/sql/sql.js";
import { stageIfFree } from "../../data/engines/engine.js";
import type { Method } from "../../data/settings/schema.js";
import type { Billed } from "./bills.js";
import { eachMetric } from "./metrics.js";

/**
 * A file of 4_shares, and the scratch relation that it is computed into, or only named as, or `stageIfFree`.
 * A step borrowed from another method says which relations stand in for those that it reads there.
 */
type Step = readonly [how: "stage" | "light" | "define", name: string, file: string, standIns?: Bindings];

interface ShareMethod {
  /** The last gives `weights`: for each warehouse-day and row of `activity`, a weight for each amount. */
  readonly steps: readonly Step[];
  /** Its shares depend on the auto-stop, so one that is not known is worth inferring. */
  readonly followsAutoStop?: true;
}

const DAILY_SCORES: Step = ["define", "daily_scores", "daily/1_scores"];
const MINUTE_COSTS: Step = ["define", "minute_costs", "parts/minute_costs"];

const SHARE_METHODS: Readonly<Record<Method, ShareMethod>> = {
  daily: { steps: [DAILY_SCORES, ["light", "weights", "daily/2_weights"]] },
  timeline: {
    steps: [
      DAILY_SCORES,
      ["stage", "timeline_slices", "timeline/1_slices"],
      MINUTE_COSTS,
      ["stage", "timeline_minutes", "timeline/2_minutes"],
      ["define", "timeline_shares", "timeline/3_shares"],
      ["stage", "weights", "timeline/4_weights"],
    ],
  },
  presence: {
    followsAutoStop: true,
    steps: [
      DAILY_SCORES,
      ["define", "presence_spells", "presence/1_spells"],
      ["stage", "presence_edges", "presence/2_edges"],
      MINUTE_COSTS,
      ["define", "cluster_costs", "presence/3_cluster_costs"],
      ["stage", "presence_minutes", "presence/4_minutes"],
      ["define", "further_costs", "presence/5_further_costs"],
      [
        "stage",
        "timeline_minutes",
        "timeline/2_minutes",
        { "scratch.minute_costs": scratch("further_costs") },
      ],
      ["define", "further_work", "presence/6_further_work"],
      ["stage", "timeline_slices", "timeline/1_slices", { "scratch.work": scratch("further_work") }],
      ["define", "timeline_shares", "timeline/3_shares"],
      ["define", "presence_shares", "presence/7_shares"],
      ["define", "uncaused", "presence/8_uncaused"],
      [
        "stage",
        "weights",
        "timeline/4_weights",
        {
          "scratch.timeline_shares": scratch("presence_shares"),
          "scratch.timeline_minutes": scratch("uncaused"),
        },
      ],
    ],
  },
};

/** The list for `{{each amounts}}`. */
const AMOUNTS = ["dbu", "cost", "idle_dbu", "idle_cost"].map((name) => ({ amount: raw(name) }));

export const followsAutoStop = (method: Method): boolean => SHARE_METHODS[method].followsAutoStop ?? false;

export async function stageWeights(
  { engine, rules }: Billed,
  bindings: Bindings,
  method: Method,
): Promise<void> {
  const lists = { ...eachMetric(rules), amounts: AMOUNTS };
  for (const [how, name, file, standIns] of SHARE_METHODS[method].steps) {
    const query = sqlFile(`charge/allocation/4_shares/${file}`, { ...bindings, ...standIns }, lists);
    await (how === "light" ? stageIfFree(engine, name, query) : engine[how](name, query));
  }
}
