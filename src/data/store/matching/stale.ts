// Which days must be matched again. Each is stamped with all that decided it, so a change shows on its own days. Pure.
import { createHash } from "node:crypto";
import {
  addDays,
  type Day,
  type DayRange,
  daysBetween,
  holds,
  LAST_DAY,
  later,
} from "../../../base/values/day.js";
import { byText, groupBy } from "../../../base/values/grouping.js";
import { Money } from "../../../base/values/money.js";
import { type Book, periodsOf } from "./book.js";
import { fits } from "./conditions.js";
import type { Facts } from "./facts.js";
import { SHARE_DAYS, sharedLevels } from "./shares.js";
import { TREE } from "./tree.js";

/** What the embedded engine matches at once without spilling to disk. A shared row becomes one for each unit. */
const ROWS_PER_BATCH = 400_000;

export interface Stale {
  readonly range: DayRange;
  readonly book: Book;
  /** None where nothing but people decides, so that the days need no rows. */
  readonly dimensions: readonly string[];
  readonly stamps: ReadonlyMap<Day, string>;
}

const digestOf = (content: unknown): string =>
  createHash("sha256").update(JSON.stringify(content)).digest("hex").slice(0, 12);
const inAnyOrder = (items: readonly unknown[]): string[] => items.map((item) => JSON.stringify(item)).sort();

/** The entity names that a book, or an owner or tag rule, has a say on. */
export const namesGiven = ({ rules, tree }: Book, { directory }: Pick<Facts, "directory">): string[] => [
  ...new Set([
    ...tree.levels,
    ...rules.flatMap(({ charge }) => Object.keys(charge)),
    ...directory.owners.map(({ level }) => level),
    ...directory.tags.keys(),
  ]),
];

export const dimensionOf = ({ tree }: Book, name: string): string =>
  tree.levels.includes(name) ? TREE : name;

/** Names that no rule goes by change every day, and decide nothing. */
function namesThatMatter({ rules }: Book, { names }: Facts): unknown[] {
  return (["user", "workspace", "workload"] as const).flatMap((kind) => {
    const patterns = rules
      .flatMap(({ when }) => when[kind] ?? [])
      .filter((pattern) => !/^(\w+:)?\*$/.test(pattern));
    const any = fits(patterns);
    const matter = names.filter((row) => row.kind === kind && any(row.name, row.name?.replace(/^\w+:/, "")));
    const ids = new Set(matter.map(({ id }) => id.split(" ")[0]));
    return patterns.length
      ? inAnyOrder(names.filter((row) => row.kind === kind && ids.has(row.id.split(" ")[0])))
      : [];
  });
}

/** For each entity name, a number for each of the sorted days that changes with any move up to that day. */
function movesUpTo({ members }: Facts, days: readonly Day[]): Map<string, Map<Day, bigint>> {
  return new Map(
    [...groupBy(members, ({ level }) => level)].map(([level, own]) => {
      // A user's moves count from their first cost, or every newcomer would change all days.
      const moves = own
        .flatMap(({ user_name, value, share_percent, from, to, first_day }) => [
          { day: later(from, first_day), what: [user_name, value, share_percent, from] },
          ...(to < LAST_DAY ? [{ day: later(addDays(to, 1), first_day), what: [user_name, value, to] }] : []),
        ])
        .sort((a, b) => byText(b.day, a.day));
      let sum = 0n;
      const sums = days.map((day): [Day, bigint] => {
        while ((moves.at(-1)?.day ?? LAST_DAY) <= day) sum += BigInt(`0x${digestOf(moves.pop()?.what)}`);
        return [day, sum];
      });
      return [level, new Map(sums)];
    }),
  );
}

/** Oldest first. `written` are days whose cost or tags may have changed. */
export function staleDays(facts: Facts, written: ReadonlySet<Day>): Stale[] {
  const { directory, unfinishedRuns } = facts;
  const rows = groupBy(facts.days, ({ day }) => day);
  const days = [...rows.keys()].sort();
  const moves = movesUpTo(facts, days);
  const splits = facts.members.filter(({ share_percent }) => !new Money(share_percent).eq(100));
  const tags = [...directory.tags].map(([name, { keys, values }]) => [name, keys, inAnyOrder([...values])]);
  const batches: (Stale & { range: { from: Day; to: Day }; stamps: Map<Day, string>; size: number })[] = [];
  let lastChanged: Day | undefined;
  let open: (typeof batches)[number] | undefined;
  for (const { book, ...period } of periodsOf(facts.shelf)) {
    const content = [
      book.rules,
      book.tree,
      inAnyOrder(directory.owners),
      inAnyOrder(tags),
      namesThatMatter(book, facts),
    ];
    const [ofBook, given, shares] = [
      digestOf([content, unfinishedRuns]),
      namesGiven(book, facts),
      sharedLevels(book).length > 0,
    ];
    for (const day of days.filter((one) => holds(period, one))) {
      const names = [
        ...new Set([...given, ...splits.flatMap((split) => (holds(split, day) ? split.level : []))]),
      ].sort();
      const stamp = digestOf([ofBook, names.map((name) => `${name} ${moves.get(name)?.get(day) ?? 0}`)]);
      const cost = rows.get(day)?.find(({ dimension }) => !dimension);
      const dimensions = [...new Set(names.map((name) => dimensionOf(book, name)))];
      const stored = rows.get(day)?.filter(({ dimension }) => dimension) ?? [];
      const isCurrent =
        stored.length === (cost ? dimensions.length : 0) &&
        stored.every((row) => row.stamp === stamp && row.sums === cost?.sums && !written.has(day));
      if (!isCurrent || written.has(day)) lastChanged = day;
      if (isCurrent && !(shares && lastChanged && daysBetween(lastChanged, day) < SHARE_DAYS)) {
        open = undefined;
        continue;
      }
      if (
        open?.book !== book ||
        open.dimensions.join() !== dimensions.join() ||
        open.size >= (shares ? ROWS_PER_BATCH / 4 : ROWS_PER_BATCH)
      ) {
        open = { range: { from: day, to: day }, book, dimensions, stamps: new Map(), size: 0 };
        batches.push(open);
      }
      open.range.to = day;
      open.stamps.set(day, stamp);
      open.size += Number(cost?.row_count ?? 0);
    }
  }
  return batches;
}
