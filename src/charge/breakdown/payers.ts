// The dimensions that say who pays, and why.
import { UNASSIGNED } from "../../base/names/entity.js";
import { IDLE, UNATTRIBUTED } from "../../base/names/user-name.js";
import type { Day } from "../../base/values/day.js";
import { byText, groupBy } from "../../base/values/grouping.js";
import type { Book } from "../../data/store/matching/book.js";
import { type Dimension, NONE, plainValue } from "./dimension.js";

/** What stands for a rule where none of the settings' applied. */
export const BUILT_IN_RULES: ReadonlyMap<string, string> = new Map([
  ["(owner)", "directory.owners gives idle or unattributed cost to this unit"],
  ["(tag)", "a tag that directory.tags names gives the unit"],
  ["(person)", "the directory places whoever ran it in this unit"],
  [NONE, "no rule, owner, tag or directory entry gives it a unit"],
]);

interface EntityFacts {
  /** What --by calls it. */
  readonly name: string;
  readonly entity: string;
  readonly values: readonly string[];
  /** Oldest first. */
  readonly books: readonly Book[];
  /** A unit is shown under the name that it had on this day. */
  readonly day: Day;
}

export function entityDimension({ name, entity, values, books, day }: EntityFacts): Dimension {
  const periods = books.flatMap(({ tree }) => tree.units).filter(({ level }) => level === entity);
  const units = groupBy(
    periods.sort((a, b) => byText(a.from, b.from)),
    ({ value }) => value,
  );
  const field = periods.some((unit) => unit.name) ? `${name}_name` : undefined;
  const all = new Set([...values, ...units.keys(), UNASSIGNED, UNATTRIBUTED, IDLE]);
  return {
    name,
    details: field ? [field] : [],
    keys: ["payer"],
    entity,
    listed: [...all].map((payer) => ({ payer })),
    read({ payer }) {
      const text = payer ?? UNASSIGNED;
      const named = (units.get(text) ?? []).filter((unit) => unit.name);
      const shown = named.findLast(({ from }) => from <= day) ?? named[0];
      const others = units.has(text) ? [text.replace(/^0+(?=.)/, "")] : [];
      return {
        ...plainValue(text, ...named.map((unit) => unit.name as string), ...others),
        details: field ? { [field]: shown?.name ?? null } : {},
      };
    },
  };
}

export function ruleDimension(
  name: "rule" | "narrowed_by",
  entity: string,
  books: readonly Book[],
): Dimension {
  const rules = new Set([
    ...books.flatMap((book) => book.rules.map((rule) => rule.name)),
    ...BUILT_IN_RULES.keys(),
  ]);
  return {
    name,
    keys: [name],
    entity,
    listed: [...rules].map((rule) => ({ [name]: rule === NONE ? null : rule })),
    read: (row) => plainValue(row[name] ?? NONE),
  };
}
