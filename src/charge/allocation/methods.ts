// The ways to find shares. Each is a folder of sql/charge/allocation/4_shares, and a line of the table here.
import { type Bindings, type Sql, scratch } from "../../base/sql/sql.js";
import { plural } from "../../base/values/format.js";
import type { Step } from "../../data/engines/steps.js";
import type { Method, Rules } from "../../data/settings/schema.js";

/** The longest auto-stop that events can show, and so how far before a day its statements are read for that. */
export const LONGEST_INFERRED_MINUTES = 360;

/** A file of 4_shares. One that is borrowed from another method says which relations stand in for those it reads there. */
type ShareStep = readonly [how: Step[0], name: string, file: string, standIns?: Bindings];

interface ShareMethod {
  /** The last gives `weights`: for each warehouse-day and row of `activity`, a weight for each amount. */
  readonly steps: readonly ShareStep[];
  /** Its shares depend on the auto-stop, so one that is not known is worth inferring. */
  readonly followsAutoStop?: true;
}

const DAILY_SCORES: ShareStep = ["define", "daily_scores", "daily/1_scores"];
const MINUTE_COSTS: ShareStep = ["define", "minute_costs", "parts/minute_costs"];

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

export const followsAutoStop = (method: Method): boolean => SHARE_METHODS[method].followsAutoStop ?? false;

const NAMED = 5;

/** For warehouses whose shares rest on an auto-stop that was only assumed. */
export function assumedAutoStopWarning(
  { method, auto_stop_minutes }: Rules["allocation"],
  warehouses: readonly string[],
): string[] {
  if (!followsAutoStop(method) || warehouses.length === 0) return [];
  return [
    `An auto-stop of ${plural(auto_stop_minutes, "minute")} was assumed for some days, on warehouses that include ` +
      `${[...new Set(warehouses)].sort().slice(0, NAMED).join(", ")}: neither the warehouses table nor those days' events show it, and the ${method} method ` +
      "depends on it. Add system.compute.warehouses to the sources, and the next run redoes those days. " +
      "warehouse_day.auto_stop_basis marks them.",
  ];
}

export const weightSteps = (file: (path: string, more?: Bindings) => Sql, method: Method): Step[] =>
  SHARE_METHODS[method].steps.map(([how, name, path, standIns]) => [
    how,
    name,
    file(`4_shares/${path}`, standIns),
  ]);
