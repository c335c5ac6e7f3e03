// Takes what a file says into the stored tree, whose past stays unless dates say otherwise. Pure.
import { addDays, type Day, FIRST_DAY, LAST_DAY, later } from "../../../base/values/day.js";
import { byText, groupBy } from "../../../base/values/grouping.js";
import type { Tree, UnitPeriod } from "../../../data/store/matching/tree.js";
import type { OrgFile } from "./file.js";
import { DETAILS } from "./layout.js";
import type { ListedUnit, Standing, Step } from "./listed.js";

export interface UnitChange {
  readonly level: string;
  readonly value: string;
  /** `changed` is a new name, owner or account. */
  readonly change: "added" | "moved" | "changed" | "ended";
  /** The first day that differs; 2000-01-01 where all earlier days are covered. */
  readonly start_date: string;
  /** The unit above it on that day, before and after. */
  readonly old_parent: string | null;
  readonly new_parent: string | null;
}

export interface Revision {
  readonly tree: Tree;
  readonly changes: readonly UnitChange[];
  /** Units whose undated row is about days that are recorded otherwise, and so was not applied. */
  readonly overruled: readonly ListedUnit[];
}

/** In order of start. */
type Timeline = readonly Step[];

const isSame = (a: Standing | null, b: Standing | null): boolean =>
  a && b ? a.parent === b.parent && DETAILS.every((detail) => a[detail] === b[detail]) : a === b;

const standingOn = (timeline: Timeline, day: Day): Standing | null =>
  timeline.findLast(({ start }) => start <= day)?.standing ?? null;

function timelinesAt({ units }: Tree, level: string): Map<string, Timeline> {
  const periods = units.filter((unit) => unit.level === level).sort((a, b) => byText(a.from, b.from));
  const stepsOf = (period: UnitPeriod, n: number, all: readonly UnitPeriod[]): Step[] => {
    const step = { start: period.from, standing: period };
    const gone = period.to < LAST_DAY ? addDays(period.to, 1) : undefined;
    return gone && gone !== all[n + 1]?.from ? [step, { start: gone, standing: null }] : [step];
  };
  return new Map(
    [...groupBy(periods, ({ value }) => value)].map(([value, own]) => [value, own.flatMap(stepsOf)]),
  );
}

function periodsOf(level: string, value: string, timeline: Timeline): UnitPeriod[] {
  return timeline.flatMap(({ start, standing }, n) => {
    if (!standing) return [];
    const { parent, name, owner, account } = standing;
    const next = timeline[n + 1];
    return {
      level,
      value,
      parent,
      name,
      owner,
      account,
      from: start,
      to: next ? addDays(next.start, -1) : LAST_DAY,
    };
  });
}

/** The steps replace everything from the first of them on. The first known place also covers all earlier days. */
function restated(recorded: Timeline, steps: Timeline): Timeline {
  const all = [...recorded.filter(({ start }) => start < (steps[0]?.start ?? LAST_DAY)), ...steps];
  return all
    .filter((_, n) => (all[n + 1]?.start ?? LAST_DAY) > FIRST_DAY)
    .filter(({ standing }, n, kept) => !isSame(standing, kept[n - 1]?.standing ?? null))
    .map((step, n) => (n ? step : { ...step, start: FIRST_DAY }));
}

/** An undated row comes before the dated ones. If those have begun, it only fills a past that is unknown. */
function merged(recorded: Timeline, { undated, dated }: ListedUnit, day: Day): Timeline {
  const hasBegun = (dated[0]?.start ?? LAST_DAY) <= day;
  if (!undated || (hasBegun && recorded.length)) return restated(recorded, dated);
  return restated(recorded, [{ start: recorded.length ? day : FIRST_DAY, standing: undated }, ...dated]);
}

/** A unit that the file leaves out ends, though not while another still lies in it. */
function ended(recorded: Timeline, inside: readonly UnitPeriod[], day: Day): Timeline {
  const last = inside.reduce((most, { to }) => later(most, to), addDays(day, -1));
  return last === LAST_DAY ? recorded : restated(recorded, [{ start: addDays(last, 1), standing: null }]);
}

function changeBetween(level: string, value: string, before: Timeline, after: Timeline): UnitChange[] {
  const days = [...before, ...after].map(({ start }) => start).sort();
  const day = days.find((one) => !isSame(standingOn(before, one), standingOn(after, one)));
  if (!day) return [];
  const [old, next] = [standingOn(before, day), standingOn(after, day)];
  const change = !old ? "added" : !next ? "ended" : old.parent === next.parent ? "changed" : "moved";
  return [
    {
      level,
      value,
      change,
      start_date: day,
      old_parent: old?.parent ?? null,
      new_parent: next?.parent ?? null,
    },
  ];
}

/** `day` is when undated changes start. Below the first level that differs from the stored ones, no past is kept. */
export function revise(stored: Tree, { levels, units }: OrgFile, day: Day): Revision {
  const periods: UnitPeriod[][] = [];
  const changes: UnitChange[][] = [];
  const overruled: ListedUnit[] = [];
  for (const [depth, level] of [...levels.entries()].reverse()) {
    const isKept = levels.slice(0, depth + 1).every((one, n) => one === stored.levels[n]);
    const recorded = isKept ? timelinesAt(stored, level) : new Map<string, Timeline>();
    const listed = new Map(units.filter((unit) => unit.depth === depth).map((unit) => [unit.value, unit]));
    const inside = groupBy(periods[depth + 1] ?? [], ({ parent }) => parent);
    const revised = [...new Set([...recorded.keys(), ...listed.keys()])].sort().map((value) => {
      const [before, unit] = [recorded.get(value) ?? [], listed.get(value)];
      const after = unit ? merged(before, unit, day) : ended(before, inside.get(value) ?? [], day);
      const eve = unit?.dated[0] && addDays(unit.dated[0].start, -1);
      if (unit?.undated && eve && eve >= FIRST_DAY && !isSame(standingOn(after, eve), unit.undated))
        overruled.push(unit);
      return { value, before, after };
    });
    periods[depth] = revised.flatMap(({ value, after }) => periodsOf(level, value, after));
    changes[depth] = revised.flatMap(({ value, before, after }) =>
      changeBetween(level, value, before, after),
    );
  }
  return { tree: { levels, units: periods.flat() }, changes: changes.flat(), overruled };
}
