// What `users rename` and `users forget` do to the stored rules and trees, those of closed months included. Pure.
import { InputError } from "../../../base/errors.js";
import { quoted } from "../../../base/files/grid.js";
import type { Day } from "../../../base/values/day.js";
import { byText } from "../../../base/values/grouping.js";
import { sum } from "../../../base/values/money.js";
import { type PayerRule, unitsCharged } from "../../../data/settings/rules.js";
import { type Book, isSameBook, type Shelf } from "../../../data/store/matching/book.js";
import { NO_TREE, type Tree } from "../../../data/store/matching/tree.js";
import { PAYER_BOOK } from "../../../data/store/tables/payers.js";
import type { TableRows } from "./mending.js";

export interface Renaming {
  readonly name: string;
  readonly from: string;
  readonly to: string;
}

export interface Mended {
  readonly shelf: Shelf;
  /** The rows of payer_book that change; nothing if none does. */
  readonly held: readonly TableRows[];
}

const booksOf = ({ current, kept }: Shelf): Book[] => [current, ...kept];
const rowsOf = ({ rules, tree }: Book): string[] =>
  [...rules, ...tree.units].map((row) => JSON.stringify(row));

function mended(shelf: Shelf, mend: (book: Book) => Book): Mended {
  const next = {
    ...shelf,
    current: mend(shelf.current),
    kept: shelf.kept.map((book) => ({ ...book, ...mend(book) })),
  };
  const rows = booksOf(shelf).flatMap((book) => {
    const staying = new Set(rowsOf(mend(book)));
    return rowsOf(book).filter((row) => !staying.has(row));
  }).length;
  return { shelf: next, held: rows ? [{ table: PAYER_BOOK.name, rows }] : [] };
}

function respeltRule(rule: PayerRule, { name, from, to }: Renaming): PayerRule {
  const payer = rule.charge[name];
  if (!payer || !unitsCharged(payer).includes(from)) return rule;
  if (typeof payer === "string") return { ...rule, charge: { ...rule.charge, [name]: to } };
  const { [from]: part = "0", ...others } = payer.split ?? {};
  const split = { ...others, [to]: sum([part, others[to] ?? "0"]).toFixed(4) };
  return { ...rule, charge: { ...rule.charge, [name]: { split } } };
}

/** A unit that has the new spelling already takes in what lay in the other. */
function respeltTree({ levels, units }: Tree, { name, from, to }: Renaming): Tree {
  const isTaken = units.some(({ level, value }) => level === name && value === to);
  if (!units.some(({ level, value }) => level === name && value === from)) return { levels, units };
  const below = levels[levels.indexOf(name) + 1];
  const respelt = units.flatMap((unit) => {
    if (unit.level === name && unit.value === from) return isTaken ? [] : { ...unit, value: to };
    return unit.level === below && unit.parent === from ? { ...unit, parent: to } : unit;
  });
  // In the order of an import, so that the next one finds nothing new.
  return {
    levels,
    units: respelt.sort(
      (a, b) => levels.indexOf(a.level) - levels.indexOf(b.level) || byText(a.value, b.value),
    ),
  };
}

/** `rules` are those of the settings, which would bring the old spelling back. */
export function withRenamed(
  shelf: Shelf,
  rules: readonly PayerRule[],
  renaming: Renaming,
  today: Day,
): Mended {
  const { name, from, to } = renaming;
  const rule = rules.find(({ charge }) => unitsCharged(charge[name]).includes(from));
  if (rule) {
    throw new InputError(
      `The rule ${quoted(rule.name)} in the settings charges ${quoted(from)}, so nothing was renamed. Write ${quoted(to)} there first.`,
    );
  }
  const periodsOf = (value: string): Tree["units"] =>
    shelf.current.tree.units.filter((unit) => unit.level === name && unit.value === value);
  if (periodsOf(to).length && periodsOf(from).some((period) => period.to >= today)) {
    throw new InputError(
      `${quoted(from)} and ${quoted(to)} are both units of the tree, so nothing was renamed. ` +
        `To join them, first take ${quoted(from)} out of the organisation's file, and use "chargeback org import".`,
    );
  }
  return mended(shelf, (book) => ({
    rules: book.rules.map((one) => respeltRule(one, renaming)),
    tree: respeltTree(book.tree, renaming),
  }));
}

/** A tree goes only with all its levels, since the others hang on each. */
export function withForgotten(shelf: Shelf, rules: readonly PayerRule[], names: readonly string[]): Mended {
  const isGone = (name: string): boolean => names.includes(name);
  const rule = rules.find(({ charge }) => Object.keys(charge).some(isGone));
  if (rule) {
    throw new InputError(
      `The rule ${quoted(rule.name)} in the settings charges ${Object.keys(rule.charge).find(isGone)}, so nothing was removed. Take that out of the rule first.`,
    );
  }
  for (const book of booksOf(shelf)) {
    const { levels } = book.tree;
    if (!levels.some(isGone) || levels.every(isGone)) continue;
    const [which, step] = isSameBook(book, shelf.current)
      ? [
          "the tree",
          `import the tree without it, with "chargeback org import FILE --levels ${levels.filter((level) => !isGone(level))}"`,
        ]
      : ["a tree that closed months keep", 'give them today\'s, with "chargeback rules restate"'];
    throw new InputError(
      `${levels.find(isGone)} is a level of ${which}, so nothing was removed. First ${step}. To remove the whole tree, forget ${levels} together.`,
    );
  }
  return mended(shelf, (book) => ({
    tree: book.tree.levels.some(isGone) ? NO_TREE : book.tree,
    rules: book.rules.flatMap((one) => {
      const charges = Object.entries(one.charge).filter(([name]) => !isGone(name));
      return charges.length ? { ...one, charge: Object.fromEntries(charges) } : [];
    }),
  }));
}
