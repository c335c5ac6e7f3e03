// The most that each figure may be.
import { RELEASES } from "../../test/release/build.js";
import type { Measured } from "./measure.js";

export const BASELINE = RELEASES[1];

/** As a multiple of the baseline's figure in the same run, except where it says otherwise. */
export const TARGETS = {
  backfill: { daily: 0.55, timeline: 0.7, presence: 0.7 },
  nextDay: 0.6,
  /** Of this build's own next day on a 30-day store. */
  nextDayAt300: 1.3,
  storeSize: 1,
  account: { backfill: 0.7, nextDay: 0.25, megabytes: 1500 },
  /** In seconds, and for each of them the peak memory. */
  payers: { costs: 2, statement: 3, changedRule: 15, megabytes: 1500 },
  /** In seconds, for each of the deepest views on the demo. */
  sparkView: 5,
  spark: { backfill: 0.8, nextDay: 0.8, nothingNew: 0.3 },
} as const;

/** The names of the figures that have missed their targets so far. */
export const missed: string[] = [];

/** A figure that could not be measured is a miss. */
export function judge(name: string, figure: number, most: number): string {
  const isMet = figure <= most;
  if (!isMet) missed.push(name);
  return `target ${most}: ${isMet ? "met" : "MISSED"}`;
}

export const judgeRatio = (
  name: string,
  figure: number,
  most: number,
  of: string = BASELINE.version,
): string => `${figure.toFixed(3)} of ${of}, ${judge(name, figure, most)}`;

export const judgeTimes = (name: string, one: Measured, other: Measured, most: number, of?: string): string =>
  judgeRatio(name, one.seconds / other.seconds, most, of);
