// The organisation's file as levels and units. The order of the levels is the first that the rows bear out.
import { InputError } from "../../../base/errors.js";
import type { DateOrder } from "../../../base/files/dates.js";
import { entityName } from "../../../base/names/entity.js";
import { headerOf } from "../directory/columns.js";
import { storedName } from "../directory/file/entity-names.js";
import { textsOf } from "../directory/file/layout.js";
import { refuseCycles } from "./cycles.js";
import { type OrgLayout, usualRank } from "./layout.js";
import { type ListedUnit, listedUnits } from "./listed.js";
import { readRows } from "./rows.js";

export interface OrgFile {
  /** Entity names, from the top down. */
  readonly levels: readonly string[];
  readonly units: readonly ListedUnit[];
  /** Whether only the rows gave the order of the levels, against that of the columns. */
  readonly isGuessed: boolean;
}

export interface Setting {
  readonly dateOrder?: DateOrder;
  /** Whether the layout has the order that the caller gave. */
  readonly isOrdered: boolean;
  /** The entity names in use. */
  readonly known: readonly string[];
  /** The stored tree's levels. */
  readonly stored: readonly string[];
}

const byRank = (a: string, b: string): number =>
  (usualRank(a) ?? Number.NaN) - (usualRank(b) ?? Number.NaN) || 0;
const isUsual = (order: readonly string[]): boolean =>
  order.every((level, n) => order.slice(n + 1).every((lower) => byRank(level, lower) <= 0));

/** The rows alone never overturn the usual order: a cost centre in two departments is a slip, and not their parent. */
function likelyOrders({ sheet, levels }: OrgLayout): (readonly string[])[] {
  const sizes = new Map(levels.map((level) => [level, new Set(textsOf(sheet, level)).size]));
  const bySize = (a: string, b: string): number => (sizes.get(a) ?? 0) - (sizes.get(b) ?? 0) || byRank(a, b);
  const fewestFirst = levels.toSorted(bySize);
  return [
    ...[levels, fewestFirst, levels.toReversed(), fewestFirst.toSorted(byRank)].filter(isUsual),
    levels,
  ];
}

export function readOrg(layout: OrgLayout, { dateOrder, isOrdered, known, stored }: Setting): OrgFile {
  const { sheet, levels: columns } = layout;
  const nameOf = (column: string): string =>
    storedName(entityName(headerOf(sheet, column)), [...stored, ...known]);
  const twice = columns.map(nameOf).find((name, n, all) => all.indexOf(name) < n);
  if (twice) throw new InputError(`${sheet.path} spells the level ${twice} in two ways. Keep one.`);
  const asStored = stored.flatMap((level) => columns.filter((column) => nameOf(column) === level));
  // Other levels cost the tree its past, which a stray or empty column must not do.
  if (!isOrdered && stored.length && (asStored.length < stored.length || asStored.length < columns.length)) {
    throw new InputError(
      `${sheet.path} seems to have the levels ${columns.map(nameOf).join(", ")}, and the tree has ${stored.join(", ")}. ` +
        "Nothing was changed. Name the levels that are meant with --levels, from the top down.",
    );
  }
  const isSettled = isOrdered || stored.length > 0;
  const orders = isSettled ? [isOrdered ? columns : asStored] : likelyOrders(layout);
  const refusals: InputError[] = [];
  for (const order of new Map(orders.map((one) => [one.join(), one])).values()) {
    const levels = order.map(nameOf);
    let hint = "";
    try {
      const rows = readRows(layout, order, dateOrder);
      if (!isOrdered) hint = ` The levels were read as ${levels.join(" > ")}; --levels names others.`;
      const units = listedUnits(sheet, levels, rows);
      refuseCycles(sheet, units);
      const isNamed = order.every((level, n) => !n || byRank(order[n - 1] ?? "", level) < 0);
      return { levels, units, isGuessed: !isSettled && !isNamed && order.join() !== columns.join() };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusals.push(new InputError(error.message + hint));
    }
  }
  throw refusals[0];
}
