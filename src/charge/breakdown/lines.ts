// Sums as the lines of an answer: one for each combination of values and currency. Pure.
import type { Row } from "../../base/sql/rows.js";
import { byText, groupBy, groupsOf } from "../../base/values/grouping.js";
import { Money, sum } from "../../base/values/money.js";
import type { Dimension, Value } from "./dimension.js";
import type { Sum } from "./sums.js";

/** The values of the line that holds all beyond the top. */
export const OTHER = "(other)";

export type CostTotal = {
  readonly currency_code: string | null;
  /** Databricks' charge and the cloud cost. */
  readonly cost: string;
};

/** It has a field for each dimension, and for some their ids. */
export type CostRow = Row & CostTotal;

export interface Line {
  readonly values: readonly Value[];
  readonly currency_code: string | null;
  readonly cost: Money;
  readonly previous: Money;
}

interface Seen {
  readonly value: Value;
  readonly last_day: string;
}

const isNewer = (a: Seen, b: Seen): boolean =>
  (Number(a.value.isNamed ?? true) - Number(b.value.isNamed ?? true) ||
    byText(a.last_day, b.last_day) ||
    byText(b.value.text, a.value.text)) > 0;

/** Each value by its key, under its latest name. Those that share a name get an id after it. */
export function currentValues(seen: Iterable<Seen>): Map<string, Value> {
  const latest = new Map<string, Seen>();
  for (const one of seen) {
    const rival = latest.get(one.value.key);
    if (!rival || isNewer(one, rival)) latest.set(one.value.key, one);
  }
  const namesakes = groupsOf(
    [...latest.values()].map(({ value }) => value),
    ({ text }) => text,
  );
  return new Map(
    namesakes.flatMap((own) => {
      const telling = [0, 1].find((n) => new Set(own.map(({ ids }) => ids[n])).size === own.length);
      return own.map((value) => [
        value.key,
        own.length > 1 ? { ...value, text: `${value.text} <${value.ids.at(telling ?? -1)}>` } : value,
      ]);
    }),
  );
}

/** The costliest first within each currency. `before` are the sums of the period to compare with. */
export function linesOf(sums: readonly Sum[], before: readonly Sum[] = []): Line[] {
  const all = [...sums, ...before];
  const earlier = new Set(before);
  const current = (all[0]?.values ?? []).map((_, n) =>
    currentValues(all.map(({ values, last_day }) => ({ value: values[n] as Value, last_day }))),
  );
  const groups = groupBy(all, (one) =>
    JSON.stringify([one.currency_code, ...one.values.map(({ key }) => key)]),
  );
  return [...groups]
    .sort(([a], [b]) => byText(a, b))
    .map(([, own]) => ({
      values: own[0].values.map(({ key }, n) => current[n]?.get(key) as Value),
      currency_code: own[0].currency_code,
      cost: sum(own.map((one) => (earlier.has(one) ? null : one.cost))),
      previous: sum(own.map((one) => (earlier.has(one) ? one.cost : null))),
    }))
    .filter(({ cost, previous }) => !cost.isZero() || !previous.isZero())
    .sort(
      (a, b) =>
        byText(a.currency_code ?? "", b.currency_code ?? "") ||
        b.cost.comparedTo(a.cost) ||
        b.previous.comparedTo(a.previous),
    );
}

/** One line for each currency, without values. */
export const totalsOf = (lines: readonly Line[]): Line[] =>
  [...groupBy(lines, ({ currency_code }) => currency_code)].map(([currency_code, own]) => ({
    values: [],
    currency_code,
    cost: sum(own.map(({ cost }) => cost)),
    previous: sum(own.map(({ previous }) => previous)),
  }));

/** The largest lines of each currency, credits included, and the others. */
export function splitAt(top: number, lines: readonly Line[]): Record<"kept" | "others", Line[]> {
  const size = ({ cost, previous }: Line): Money => Money.max(cost.abs(), previous.abs());
  const beyond = new Set(
    [...groupBy(lines, ({ currency_code }) => currency_code).values()].flatMap((own) =>
      own.length <= top
        ? []
        : own
            .map((line) => ({ line, size: size(line) }))
            .sort((a, b) => b.size.comparedTo(a.size))
            .slice(top)
            .map(({ line }) => line),
    ),
  );
  return {
    kept: lines.filter((line) => !beyond.has(line)),
    others: lines.filter((line) => beyond.has(line)),
  };
}

/** The fields of a row, but for its amounts. */
export const fieldsOf = (by: readonly Dimension[]): string[] => [
  ...new Set(by.flatMap(({ name, details = [] }) => [name, ...details])),
];

/** A line without values is that of the others. */
export function rowOf(by: readonly Dimension[], { values, currency_code, cost }: Line): CostRow {
  const fields = [
    ...fieldsOf(by).map((field) => [field, null]),
    ...values.flatMap(({ details }) => Object.entries(details ?? {})),
    ...by.map(({ name }, n) => [name, values[n]?.text ?? OTHER]),
  ];
  return { ...Object.fromEntries(fields), cost: cost.toFixed(2), currency_code };
}
