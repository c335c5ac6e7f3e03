// What `share: cost` goes by: the units' own cost over 30 days, shares left out.
import { dayBounds } from "../../../base/sql/bounds.js";
import { type Bindings, join, literal, type Sql, sql, term } from "../../../base/sql/sql.js";
import { addDays, type Day, type DayRange } from "../../../base/values/day.js";
import { groupBy } from "../../../base/values/grouping.js";
import type { Engine } from "../../engines/engine.js";
import { readAll } from "../../engines/steps.js";
import { byName, levels, paid } from "../views/payers.js";
import { charges } from "../views/workloads.js";
import type { Book } from "./book.js";
import type { Setting } from "./evaluate.js";
import { TREE, type Units } from "./tree.js";

export const SHARE_DAYS = 30;

/** The entity names under which a rule of the book shares. */
export const sharedLevels = ({ rules }: Book): string[] => [
  ...new Set(
    rules.flatMap(({ charge }) =>
      Object.entries(charge).flatMap(([level, payer]) =>
        typeof payer !== "string" && payer.share ? level : [],
      ),
    ),
  ),
];

type Own = Record<"name" | "value" | "cents", string> & { day: Day };

/** `fresh` are the rows of the range that no rule shares. The days before it are read as they are stored. */
export async function readShares(
  engine: Engine,
  { book, units, tables }: { book: Book; units: Units; tables: Bindings },
  range: DayRange,
  fresh: Sql,
): Promise<Setting["shares"]> {
  const wanted = sharedLevels(book);
  const { from, to } = dayBounds({ from: addDays(range.from, 1 - SHARE_DAYS), to: addDays(range.from, -1) });
  const known = levels(tables);
  const stored = byName(
    paid(charges(tables), ["billing_date", "user_name", "dbu_cost", "cloud_cost"], known, tables),
    known,
    tables,
  );
  const cents = term(
    "@in_hundredths(coalesce(sum(dbu_cost), 0)) + @in_hundredths(coalesce(sum(cloud_cost), 0))",
  );
  const read = await readAll<Record<"before" | "within", Own>>(engine, {
    before: sql`SELECT CAST(billing_date AS STRING) AS day, entity_name AS name, entity_value AS value, ${cents} AS cents
      FROM (${stored}) AS own
      WHERE billing_date >= ${from} AND billing_date <= ${to} AND NOT is_shared AND entity_name IN (${join(wanted.map(literal))})
        AND substr(entity_value, 1, 1) <> '('
      GROUP BY billing_date, entity_name, entity_value`,
    within: sql`SELECT CAST(billing_date AS STRING) AS day, dimension AS name, payer AS value, ${cents} AS cents
      FROM (${fresh}) AS own WHERE payer IS NOT NULL GROUP BY billing_date, dimension, payer`,
  });
  const paths = new Map(units.places.map(({ path, values }) => [path, values]));
  const byLevel = (row: Own): Own[] =>
    row.name === TREE
      ? (paths.get(row.value) ?? []).map((value, n) => ({ ...row, name: book.tree.levels[n] ?? "", value }))
      : [row];
  const own = groupBy(
    [...read.before, ...read.within.flatMap(byLevel)].map((row) => ({ ...row, weight: BigInt(row.cents) })),
    ({ name }) => name,
  );
  const offers = new Map<string, ReturnType<Setting["shares"]>>();
  return (level, day) => {
    const key = `${level} ${day}`;
    if (!offers.has(key)) {
      const [first, sums] = [addDays(day, 1 - SHARE_DAYS), new Map<string, bigint>()];
      for (const row of own.get(level) ?? [])
        if (row.day >= first && row.day <= day) sums.set(row.value, (sums.get(row.value) ?? 0n) + row.weight);
      offers.set(
        key,
        [...sums].flatMap(([value, weight]) => (weight > 0n ? { value, weight } : [])),
      );
    }
    return offers.get(key) ?? [];
  };
}
