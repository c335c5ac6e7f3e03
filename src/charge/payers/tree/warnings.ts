// Signs that an import of the tree does something other than what was meant.
import { quoted } from "../../../base/files/grid.js";
import { placeOf, type Sheet } from "../../../base/files/sheet.js";
import { keyOf } from "../../../base/names/entity.js";
import { nearest } from "../../../base/names/nearest.js";
import { addDays, type Day, earlier, holds, LAST_DAY, later } from "../../../base/values/day.js";
import { plural } from "../../../base/values/format.js";
import { groupBy, groupsOf } from "../../../base/values/grouping.js";
import type { Tree, Units } from "../../../data/store/matching/tree.js";
import type { Members } from "../directory/ledger.js";
import type { OrgFile } from "./file.js";
import type { Revision } from "./revise.js";

const NAMED = 5;

const andMore = (items: readonly unknown[]): string =>
  items.length > 1 ? ` So it is with ${plural(items.length - 1, "more unit")}.` : "";

export function levelWarnings({ path }: Sheet, { levels, isGuessed }: OrgFile, stored: Tree): string[] {
  const [now, before] = [levels, stored.levels].map((names) => names.join(" > "));
  const afresh = levels.find((level, n) => level !== stored.levels[n]);
  return [
    ...(isGuessed
      ? [
          `${path}: going by its rows, the levels are ${now}. If they are not, give their order with --levels.`,
        ]
      : []),
    ...(before && before !== now
      ? [
          `The levels were ${before}, and are now ${now}, on all days of open months.${afresh ? ` From ${afresh} down, only the file's own dates are kept.` : ""}`,
        ]
      : []),
  ];
}

export function pastWarnings(sheet: Sheet, { tree, changes, overruled }: Revision, today: Day): string[] {
  const restated = changes.filter(({ change, start_date }) => change !== "added" && start_date < today);
  return [
    ...restated
      .slice(0, 1)
      .map(
        ({ level, value, start_date }) =>
          `The dates given change past days for the ${level} ${quoted(value)}, from ${start_date}, and its cost in open months moves with it.${andMore(restated)}`,
      ),
    ...overruled
      .slice(0, 1)
      .map(
        (unit) =>
          `${placeOf(sheet, unit)}: the ${tree.levels[unit.depth]} ${quoted(unit.value)} stays as it is recorded before ${unit.dated[0]?.start}.` +
          `${andMore(overruled)} To change past days, give the row a start date, or use --from.`,
      ),
  ];
}

const bare = (value: string): string =>
  value
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s\p{P}]/gu, "")
    .replace(/^0+(?=.)/, "");

/** A spreadsheet drops the zero of 0410, which would end that unit and begin another. */
export function spellingWarnings({ tree, changes }: Revision): string[] {
  const added = new Set(
    changes.flatMap(({ level, value, change }) => (change === "added" ? keyOf(level, value) : [])),
  );
  return groupsOf(tree.units, ({ level, value }) => keyOf(level, bare(value)))
    .flatMap((alike) => {
      const [{ level }] = alike;
      const values = [...new Set(alike.map(({ value }) => value))];
      if (values.length < 2 || !values.some((value) => added.has(keyOf(level, value)))) return [];
      return `${values.map(quoted).join(" and ")} differ only in letter case, punctuation or leading zeros, and count as separate units of ${level}.`;
    })
    .slice(0, NAMED);
}

export function orphanWarnings({ tree: { levels, units } }: Revision): string[] {
  const periods = groupBy(units, ({ level, value }) => keyOf(level, value));
  const orphans = units.flatMap((unit) => {
    if (unit.parent === null) return [];
    const above = periods.get(keyOf(levels[levels.indexOf(unit.level) - 1] ?? "", unit.parent)) ?? [];
    const gaps = above.flatMap(({ to }) => (to < LAST_DAY ? addDays(to, 1) : []));
    const day = [unit.from, ...gaps].find(
      (one) => holds(unit, one) && !above.some((period) => holds(period, one)),
    );
    return day
      ? `The ${unit.level} ${quoted(unit.value)} is not in the tree on ${day}, since ${quoted(unit.parent)} above it is not.`
      : [];
  });
  return orphans
    .slice(0, 1)
    .map((text) => `${text}${andMore(orphans)} If it goes on, give it a row with its new place.`);
}

/** Each membership is looked up on its day that is nearest to today. */
export function directoryWarnings(units: Units, members: Members, today: Day): string[] {
  const { levels } = units.tree;
  const strays = [...members.values()]
    .filter(({ entityName }) => levels.includes(entityName))
    .flatMap(({ userName, entityName: level, timeline }) =>
      timeline.flatMap(({ start, shares }, n) => {
        const next = timeline[n + 1];
        const day = earlier(later(start, today), next ? addDays(next.start, -1) : LAST_DAY);
        return shares.flatMap(({ value }) =>
          units.find(level, value, day) ? [] : { level, value, userName },
        );
      }),
    );
  return [...groupBy(strays, ({ level }) => level)].map(([level, own]) => {
    const choices = units.places
      .filter((place) => place.level === level && holds(place, today))
      .map(({ value }) => value);
    const values = [...groupBy(own, ({ value }) => value)].sort(([, a], [, b]) => b.length - a.length);
    const named = values.slice(0, NAMED).map(([value, users]) => {
      const count = plural(new Set(users.map(({ userName }) => userName)).size, "user");
      return `${quoted(value)} (${count}${choices.length ? `; the nearest is ${nearest(value, choices)}` : ""})`;
    });
    return (
      `The tree lacks ${plural(values.length, "value")} that the directory has for ${level}: ${named.join(", ")}${values.length > NAMED ? " and more" : ""}. ` +
      'Such a value is passed over. Add it to the file, move its users, or respell it with "chargeback users rename".'
    );
  });
}
