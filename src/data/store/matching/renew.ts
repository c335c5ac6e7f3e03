// Brings what the entity views read up to the stored books, directory and cost.
import { UNASSIGNED } from "../../../base/names/entity.js";
import { dayBounds } from "../../../base/sql/bounds.js";
import { areSameRows, type Row } from "../../../base/sql/rows.js";
import {
  date,
  identifier,
  join,
  literal,
  raw,
  type Sql,
  scratch,
  sql,
  table,
} from "../../../base/sql/sql.js";
import { type Day, overlap } from "../../../base/values/day.js";
import type { Engine } from "../../engines/engine.js";
import { ENTITY_LEVEL, ORG_UNIT, PAYER_DAY } from "../tables/payers.js";
import { type Book, periodsOf } from "./book.js";
import type { Facts } from "./facts.js";
import { Matcher, type StagedLine, stageLines } from "./match.js";
import { dimensionOf, namesGiven, type Stale, staleDays } from "./stale.js";
import { pathOf, placesOf } from "./tree.js";

function levelRows(facts: Facts): Row[] {
  const periods = periodsOf(facts.shelf);
  const names = [...new Set(periods.flatMap(({ book }) => namesGiven(book, facts)))];
  return periods.flatMap(({ book, from, to }) =>
    names.map((name) => ({
      organizational_entity_name: name,
      dimension: dimensionOf(book, name),
      depth: String(book.tree.levels.indexOf(name) + 1 || 1),
      start_date: from,
      end_date: to,
    })),
  );
}

function unitRows({ shelf }: Facts): Row[] {
  return periodsOf(shelf).flatMap(({ book: { tree }, ...period }) =>
    placesOf(tree).flatMap((place) =>
      overlap(place, period).flatMap(({ from, to }) =>
        tree.levels.map((level, n) => ({
          ...{ unit_level: place.level, unit: place.value, unit_depth: String(place.values.length) },
          ...{ start_date: from, end_date: to, path: place.path },
          ...{ display_name: place.name, owner: place.owner, account: place.account },
          organizational_entity_name: level,
          organizational_entity_value: place.values[n] ?? UNASSIGNED,
          parents: n ? pathOf(tree.levels, place.values.slice(0, n)) : null,
        })),
      ),
    ),
  );
}

function stamped(rows: Sql, { stamps }: Stale): Sql {
  const changes = [...stamps].filter(([, stamp], n, all) => stamp !== all[n - 1]?.[1]).reverse();
  const cases = changes.map(([day, stamp]) => sql`WHEN billing_date >= ${date(day)} THEN ${literal(stamp)}`);
  const columns = PAYER_DAY.columns.slice(0, -1).map(({ name }) => identifier(name));
  return sql`SELECT ${join(columns)}, CASE ${join(cases, " ")} END AS stamp FROM (${rows}) AS matched`;
}

export interface Renewal {
  /** Days whose cost or tags may have changed. */
  readonly written?: Iterable<Day>;
  /** Sees the lines of each batch. */
  readonly onLines?: (lines: readonly StagedLine[]) => void;
}

/** Writes only what is out of date, and says whether any day was. Each write stands alone, so it can be stopped anywhere. */
export async function renewMatches(
  engine: Engine,
  facts: Facts,
  { written = [], onLines }: Renewal = {},
): Promise<boolean> {
  const derived = [
    [ORG_UNIT, unitRows(facts), facts.stored.units],
    [ENTITY_LEVEL, levelRows(facts), facts.stored.levels],
  ] as const;
  for (const [{ name, columns }, rows, stored] of derived) {
    if (areSameRows(columns, rows, stored)) continue;
    await engine.openStore("write");
    await engine.load(`new_${name}`, columns, rows);
    await engine.replace(name, raw("true"), sql`SELECT * FROM ${scratch(`new_${name}`)}`);
  }
  const stale = staleDays(facts, new Set(written));
  if (stale.length) await engine.openStore("write");
  const matchers = new Map<Book, Matcher>();
  for (const batch of stale) {
    const { range, book, dimensions } = batch;
    const { from, to } = dayBounds(range);
    const in_days = sql`billing_date >= ${from} AND billing_date <= ${to}`;
    if (dimensions.length === 0) {
      await engine.execute(sql`DELETE FROM ${table(PAYER_DAY.name)} WHERE ${in_days}`, { repeatable: true });
      continue;
    }
    const matcher = matchers.get(book) ?? new Matcher(engine, facts, book);
    matchers.set(book, matcher);
    const lines = await stageLines(engine, facts, range);
    onLines?.(lines);
    await engine.replace(
      PAYER_DAY.name,
      in_days,
      stamped(await matcher.match(lines, range, dimensions), batch),
    );
  }
  return stale.length > 0;
}
