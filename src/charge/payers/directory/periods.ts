// One user's values under one entity name over time. Pure functions.

import { type Day, FIRST_DAY } from "../../../base/values/day.js";
import { byText, groupBy } from "../../../base/values/grouping.js";
import { Money, sum } from "../../../base/values/money.js";

export type Source = "file" | "sql" | "entra" | "okta" | "databricks";

export interface Share {
  readonly value: string;
  /** With four decimals. */
  readonly percent: string;
}

/** Holds from its start until the next one's. Without shares, the user has no value. */
export interface Period {
  readonly start: Day;
  readonly shares: readonly Share[];
  readonly source: Source;
}

/** In order of start. The first period also covers all earlier days. */
export type Timeline = readonly Period[];

export const wholly = (value: string | null): Share[] =>
  value === null ? [] : [{ value, percent: "100.0000" }];

/** Largest first: the first is the value that user_info shows. */
export function inOrder(shares: readonly Share[]): Share[] {
  return shares.toSorted((a, b) => new Money(b.percent).cmp(a.percent) || byText(a.value, b.value));
}

/** Shares of one value become one. */
export function summed(shares: readonly Share[]): Share[] {
  return [...groupBy(shares, ({ value }) => value)].map(([value, own]) => ({
    value,
    percent: sum(own.map(({ percent }) => percent)).toFixed(),
  }));
}

export function sameShares(a: readonly Share[] = [], b: readonly Share[] = []): boolean {
  return (
    a.length === b.length &&
    a.every(({ value, percent }, n) => value === b[n]?.value && percent === b[n]?.percent)
  );
}

export function periodOn(timeline: Timeline, day: Day): Period | undefined {
  return timeline.findLast(({ start }) => start <= day) ?? timeline[0];
}

export const valueOn = (timeline: Timeline, day: Day): string | null =>
  periodOn(timeline, day)?.shares[0]?.value ?? null;

/** A timeline starts with a value, so that the first known one is what covers earlier cost. */
function trimmed(timeline: Timeline): Timeline {
  const first = timeline.findIndex(({ shares }) => shares.length > 0);
  return first < 0 ? [] : timeline.slice(first);
}

/** A change learnt on `period.start`. Earlier days stay as they were, and so do changes planned for later. */
export function changeToday(timeline: Timeline, period: Period): Timeline {
  const [first] = timeline;
  const present = periodOn(timeline, period.start);
  if (!first || !present) return trimmed([{ ...period, start: FIRST_DAY }]);
  if (sameShares(present.shares, period.shares)) {
    return timeline.map((each) => (each === present ? { ...each, source: period.source } : each));
  }
  const before = timeline.filter(({ start }) => start < period.start);
  const past = before.length ? before : [{ ...first, start: FIRST_DAY }];
  const planned = timeline.filter(({ start }) => start > period.start);
  // A change undone on the same day leaves no trace.
  if (sameShares(past.at(-1)?.shares, period.shares)) return changeToday([...past, ...planned], period);
  return [...past, period, ...planned];
}

/** Dated periods replace everything from the first of them on. */
export function restate(timeline: Timeline, periods: Timeline): Timeline {
  const [first] = periods;
  return first ? trimmed([...timeline.filter(({ start }) => start < first.start), ...periods]) : timeline;
}

/** Without the moves that lead nowhere. The later source counts, unless it is only an edit that agrees. */
export function withoutRepeats(timeline: Timeline): Timeline {
  const kept: Period[] = [];
  for (const period of timeline) {
    const last = kept.at(-1);
    if (!last || !sameShares(last.shares, period.shares)) kept.push(period);
    else if (period.source !== "sql") kept[kept.length - 1] = { ...last, source: period.source };
  }
  return kept;
}

/** The first day on which the two give different values. */
export function firstDifference(a: Timeline, b: Timeline): Day | undefined {
  if (a === b) return undefined;
  const days = [FIRST_DAY, ...[...a, ...b].map(({ start }) => start)].sort();
  return days.find((day) => !sameShares(periodOn(a, day)?.shares, periodOn(b, day)?.shares));
}
