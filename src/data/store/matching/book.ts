// The rules and the tree, in the versions that months go by.
import { type Bindings, raw, type Sql, scratch, sql, table } from "../../../base/sql/sql.js";
import {
  addDays,
  type Day,
  type DayRange,
  FIRST_DAY,
  holds,
  LAST_DAY,
  type Month,
  monthRange,
} from "../../../base/values/day.js";
import { byText, groupBy } from "../../../base/values/grouping.js";
import type { Engine } from "../../engines/engine.js";
import type { PayerRule } from "../../settings/rules.js";
import { PAYER_BOOK } from "../tables/payers.js";
import { NO_TREE, type Tree } from "./tree.js";

export interface Book {
  readonly rules: readonly PayerRule[];
  readonly tree: Tree;
}

/** What closed months keep: those up to `through` that no earlier one covers. */
export type Kept = Book & { readonly through: Month };

export interface Shelf {
  readonly current: Book;
  /** Oldest first. A closed month after the last of them was closed with the current one. */
  readonly kept: readonly Kept[];
  readonly lastClosed: Month | undefined;
  /** Whether the table still keeps a book for a month that has been reopened. */
  readonly isOutdated?: boolean;
}

export const NO_BOOK: Book = { rules: [], tree: NO_TREE };

export type BookRow = Record<"kind" | "place" | "content", string> & { through_month: Month | null };

const contentOf = ({ rules, tree }: Book): string => JSON.stringify([rules, tree.levels, tree.units]);
export const isSameBook = (a: Book, b: Book): boolean => contentOf(a) === contentOf(b);

export const booksIn = (tables: Bindings): Sql =>
  sql`SELECT through_month, kind, place, content FROM ${tables["table.payer_book"] ?? table("payer_book")} AS b`;

/** With one more row, of the kind `closed`, for the last closed month. */
export const shelfIn = (tables: Bindings = {}): Sql => sql`${booksIn(tables)}
  UNION ALL
  SELECT max(month), 'closed', 0, '' FROM ${tables["table.month_close"] ?? table("month_close")} AS m WHERE reopened_at IS NULL`;

function bookOf(rows: readonly BookRow[] = []): Book {
  const all = <T>(kind: string): T[] =>
    rows
      .filter((row) => row.kind === kind)
      .sort((a, b) => Number(a.place) - Number(b.place))
      .map(({ content }) => JSON.parse(content) as T);
  return { rules: all("rule"), tree: { levels: all<string[]>("levels")[0] ?? [], units: all("unit") } };
}

/** The kept books, as far as they hold for months up to the given one. */
export function keptThrough(kept: readonly Kept[], last: Month | undefined): Kept[] {
  if (!last) return [];
  return kept.flatMap((book, n) =>
    (kept[n - 1]?.through ?? "") >= last
      ? []
      : { ...book, through: book.through < last ? book.through : last },
  );
}

export function shelfOf(rows: readonly BookRow[], closed?: Month): Shelf {
  const lastClosed = closed ?? rows.find(({ kind }) => kind === "closed")?.through_month ?? undefined;
  const versions = groupBy(
    rows.filter(({ kind }) => kind !== "closed"),
    ({ through_month }) => through_month,
  );
  const kept = [...versions]
    .flatMap(([through, own]) => (through ? { ...bookOf(own), through } : []))
    .sort((a, b) => byText(a.through, b.through));
  return {
    current: bookOf(versions.get(null)),
    kept: keptThrough(kept, lastClosed),
    lastClosed,
    isOutdated: kept.some(({ through }) => through > (lastClosed ?? "")),
  };
}

/** `tables` are those of `peekStore`, for a command that writes nothing. */
export const readShelf = async (engine: Engine, tables?: Bindings): Promise<Shelf> =>
  shelfOf(await engine.query<BookRow>(shelfIn(tables)));

/** With other rules or another tree for the open months. The closed ones keep what they have. */
export function revised(shelf: Shelf, change: Partial<Book>): Shelf {
  const { current, kept, lastClosed } = shelf;
  const next = { ...current, ...change };
  if (isSameBook(next, current)) return shelf;
  const isKept = !lastClosed || kept.at(-1)?.through === lastClosed;
  return { current: next, kept: isKept ? kept : [...kept, { ...current, through: lastClosed }], lastClosed };
}

/** Each book with its days, from the first day there is to the last. */
export function periodsOf({ current, kept }: Shelf): (DayRange & { readonly book: Book })[] {
  const ends = [...kept.map(({ through }) => monthRange(through).to), LAST_DAY];
  return [...kept, current].map((book, n) => ({
    book,
    from: n ? addDays(ends[n - 1] as Day, 1) : FIRST_DAY,
    to: ends[n] as Day,
  }));
}

export const bookOn = (shelf: Shelf, day: Day): Book =>
  periodsOf(shelf).find((period) => holds(period, day))?.book ?? shelf.current;

export async function writeShelf(engine: Engine, { current, kept }: Shelf): Promise<void> {
  const rowsOf = ({ rules, tree }: Book, through_month: Month | null): BookRow[] =>
    Object.entries({ levels: [tree.levels], unit: tree.units, rule: rules }).flatMap(([kind, items]) =>
      items.map((item, n) => ({ through_month, kind, place: String(n), content: JSON.stringify(item) })),
    );
  const rows = [
    ...kept.flatMap((book) => rowsOf(book, book.through)),
    ...(isSameBook(current, NO_BOOK) ? [] : rowsOf(current, null)),
  ];
  await engine.load("payer_books", PAYER_BOOK.columns, rows);
  await engine.replace(PAYER_BOOK.name, raw("true"), sql`SELECT * FROM ${scratch("payer_books")}`);
}
