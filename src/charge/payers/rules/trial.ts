// What a book would make of some days, without writing anything.
import { UNASSIGNED } from "../../../base/names/entity.js";
import { IDLE, UNATTRIBUTED } from "../../../base/names/user-name.js";
import { sqlFile } from "../../../base/sql/sql.js";
import type { DayRange } from "../../../base/values/day.js";
import { byText, groupBy, groupsOf } from "../../../base/values/grouping.js";
import { Money, sum } from "../../../base/values/money.js";
import type { Engine } from "../../../data/engines/engine.js";
import type { Matcher, StagedLine } from "../../../data/store/matching/match.js";
import { dimensionOf } from "../../../data/store/matching/stale.js";
import { TREE } from "../../../data/store/matching/tree.js";

type Summed = Record<"line_key" | "dimension" | "amount", string> &
  Record<"payer" | "rule" | "narrowed_by" | "currency_code", string | null>;

/** A line's cost for one payer under one dimension. */
export interface Charged extends Summed {
  readonly line: StagedLine;
  /** The entity under each name of the dimension, as far down as it is known. */
  readonly entities: ReadonlyMap<string, string>;
}

/** The staged lines under the entity names. */
export async function tryBook(
  engine: Engine,
  matcher: Matcher,
  { lines, range, names }: { lines: readonly StagedLine[]; range: DayRange; names: readonly string[] },
): Promise<Charged[]> {
  const { book, units } = matcher;
  const dimensions = [...new Set(names.map((name) => dimensionOf(book, name)))];
  const rows = await engine.query<Summed>(
    sqlFile("charge/payers/rules/sums", { rows: await matcher.match(lines, range, dimensions) }),
  );
  const byKey = new Map(lines.map((line) => [line.line_key, line]));
  const paths = new Map(
    units.places.map(({ path, values }) => [
      path,
      new Map(values.map((value, n) => [book.tree.levels[n] ?? "", value])),
    ]),
  );
  return rows.map((row) => ({
    ...row,
    line: byKey.get(row.line_key) as StagedLine,
    entities:
      (row.dimension === TREE
        ? paths.get(row.payer ?? "")
        : row.payer !== null && new Map([[row.dimension, row.payer]])) || new Map(),
  }));
}

/** As the views show it. */
export function valueUnder({ entities, payer, line: { user_name } }: Charged, name: string): string {
  const isNamedRow = payer === null && (user_name === IDLE || user_name === UNATTRIBUTED);
  return entities.get(name) ?? (isNamedRow ? user_name : UNASSIGNED);
}

export const byAmount = (a: { amount: string }, b: { amount: string }): number =>
  new Money(b.amount).cmp(a.amount);

/** Cost that one entity would no longer pay, and another would. */
export interface Move {
  readonly entity_name: string;
  readonly from: string;
  readonly to: string;
  readonly amount: string;
  readonly currency_code: string | null;
}

/** Equal moves as one, largest first. */
export const summedMoves = (moves: readonly Move[]): Move[] =>
  groupsOf(moves, ({ entity_name, from, to, currency_code }) =>
    JSON.stringify([entity_name, from, to, currency_code]),
  )
    .map((same) => ({ ...same[0], amount: sum(same.map(({ amount }) => amount)).toFixed(2) }))
    .sort((a, b) => byAmount(a, b) || byText(JSON.stringify(a), JSON.stringify(b)));

type Side = readonly [matcher: Matcher, rows: readonly Charged[]];

/** Within each line, what some entities lose is paired with what others gain. */
export function movesBetween(before: Side, after: Side, names: readonly string[]): Move[] {
  const moves = names.flatMap((entity_name) => {
    const signed = (
      [{ book }, rows]: Side,
      sign: string,
    ): { key: string; value: string; amount: Money; currency_code: string | null }[] =>
      rows
        .filter(({ dimension }) => dimension === dimensionOf(book, entity_name))
        .map((row) => ({
          key: `${row.line_key} ${row.currency_code}`,
          value: valueUnder(row, entity_name),
          amount: new Money(row.amount).times(sign),
          currency_code: row.currency_code,
        }));
    return groupsOf([...signed(before, "-1"), ...signed(after, "1")], ({ key }) => key).flatMap((own) => {
      const changes = [...groupBy(own, ({ value }) => value)]
        .map(([value, some]) => ({ value, left: sum(some.map(({ amount }) => amount)) }))
        .sort((a, b) => byText(a.value, b.value));
      const gains = changes.filter(({ left }) => left.gt(0));
      return changes
        .filter(({ left }) => left.lt(0))
        .flatMap((loss) =>
          gains.flatMap((gain): Move[] => {
            const amount = Money.min(loss.left.neg(), gain.left);
            [loss.left, gain.left] = [loss.left.plus(amount), gain.left.minus(amount)];
            return amount.gt(0)
              ? [
                  {
                    entity_name,
                    from: loss.value,
                    to: gain.value,
                    amount: amount.toFixed(2),
                    currency_code: own[0].currency_code,
                  },
                ]
              : [];
          }),
        );
    });
  });
  return summedMoves(moves);
}
