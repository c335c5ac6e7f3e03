import { InputError } from "../../../base/errors.js";
import { quoted } from "../../../base/files/grid.js";
import { placeOf, type Sheet } from "../../../base/files/sheet.js";
import { groupBy } from "../../../base/values/grouping.js";
import type { ListedUnit } from "./listed.js";

interface Link {
  readonly value: string;
  readonly parent: string;
  readonly line: number;
}

/** The links that hold together from a day on, or without a day those before all dates. */
function linksOn(units: readonly ListedUnit[], day: string): Link[] {
  return units.flatMap(({ value, line, undated, dated }) => {
    const step = dated.findLast(({ start }) => start <= day);
    const parent = (step ? step.standing : (undated ?? dated[0]?.standing))?.parent;
    // A department may bear its division's name, and each level may number its units from 1.
    return parent && parent !== value && !/^\d+$/.test(value) ? { value, parent, line } : [];
  });
}

function cycleIn(links: readonly Link[]): Link[] | undefined {
  const upwards = groupBy(links, ({ value }) => value);
  const cleared = new Set<string>();
  const climb = (value: string, trail: readonly Link[]): Link[] | undefined => {
    const again = trail.findIndex((link) => link.value === value);
    if (again >= 0) return trail.slice(again);
    for (const link of cleared.has(value) ? [] : (upwards.get(value) ?? [])) {
      const cycle = climb(link.parent, [...trail, link]);
      if (cycle) return cycle;
    }
    cleared.add(value);
    return undefined;
  };
  for (const value of upwards.keys()) {
    const cycle = climb(value, []);
    if (cycle) return cycle;
  }
  return undefined;
}

/** Refuses a name that lies under itself by way of another, as when two cells of a row are swapped. */
export function refuseCycles(sheet: Sheet, units: readonly ListedUnit[]): void {
  const parents = new Set(
    units.flatMap(({ undated, dated }) =>
      [undated, ...dated.map(({ standing }) => standing)].map((one) => one?.parent),
    ),
  );
  const inner = units.filter(({ value }) => parents.has(value));
  for (const day of new Set(["", ...inner.flatMap(({ dated }) => dated.map(({ start }) => start))])) {
    const cycle = cycleIn(linksOn(inner, day));
    if (!cycle) continue;
    const last = cycle.reduce((a, b) => (b.line > a.line ? b : a));
    const steps = cycle.map(
      ({ value, parent, line }) => `${quoted(value)} is under ${quoted(parent)} (${sheet.unit} ${line})`,
    );
    throw new InputError(
      `${placeOf(sheet, last)}: ${quoted(last.value)} lies under itself: ${steps.join(", and ")}. Mend the row, or spell two units differently.`,
    );
  }
}
