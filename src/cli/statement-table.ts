// A statement for people: the total, what each entity owes, and as many lines as fit.
import { labelOf } from "../base/names/label.js";
import { formatAmount, plural } from "../base/values/format.js";
import { Money, sum } from "../base/values/money.js";
import type { StatementLine, StatementTotal } from "../control/finance/lines.js";
import type { EntityStatement, StatementResult } from "../control/finance/statement-result.js";
import { additionLabel, entityLabel, listForced, spokenName } from "../control/finance/wording.js";
import { renderDoubts } from "./doubts.js";
import { money } from "./finance-output.js";
import { columns } from "./output.js";

/** How many entities, and how many lines, are shown without --all. */
const MOST = 25;

type Owed = Pick<StatementTotal, "amount" | "reporting_amount">;

const isUsage = ({ component = "usage" }: StatementLine): boolean => component === "usage";

function label(line: StatementLine, withProduct: boolean): string {
  const what = isUsage(line)
    ? `${labelOf(line)}${withProduct ? `, ${line.product}` : ""}`
    : additionLabel(line);
  return `  ${line.line_type === "adjustment" ? `Adjustment for ${line.usage_month}: ` : ""}${what}`;
}

const amounts = ({ amount, reporting_amount }: Owed): string[] =>
  [amount, reporting_amount ?? []].flat().map(formatAmount);

const figures = (line: StatementLine): string[] => [
  ...[line.dbu, line.dbu_cost, line.cloud_cost].map((part) => (isUsage(line) ? formatAmount(part) : "")),
  ...amounts(line),
];

/** A table with a line under its heading, and another above its total. */
function ruled(align: string, heading: string[], body: string[][], total?: string[]): string[] {
  const [top = "", ...rest] = columns(align, [heading, ...body, ...(total ? [total] : [])]);
  const rule = "-".repeat(top.length);
  return [top, rule, ...rest.slice(0, body.length), ...(total ? [rule, ...rest.slice(-1)] : [])];
}

const total = (figures: readonly (string | undefined)[]): string =>
  sum(figures.map((figure) => figure ?? null)).toFixed(2);

const together = (some: readonly Owed[]): Owed => ({
  amount: total(some.map(({ amount }) => amount)),
  reporting_amount: some[0]?.reporting_amount && total(some.map((one) => one.reporting_amount)),
});

/** Credits count by their size too. One that is left over would take a row anyway. */
function largest<Item extends Owed>(items: readonly Item[], most: number): [shown: Item[], rest: Item[]] {
  const sorted = items
    .map((item) => ({ item, size: new Money(item.amount).abs() }))
    .sort((a, b) => b.size.cmp(a.size))
    .map(({ item }) => item);
  return sorted.length > most + 1 ? [sorted.slice(0, most), sorted.slice(most)] : [sorted, []];
}

/** Such as "Sales", or "Logistics and Finance" for a unit that has moved. */
const parentOf = ({ parents = {}, by_parents }: EntityStatement): string =>
  [...new Set((by_parents ?? [{ parents }]).flatMap((one) => Object.values(one.parents).at(-1) ?? []))].join(
    " and ",
  );

/** Who pays what: the part that finance reads. */
function entityTable(
  name: string,
  entities: readonly EntityStatement[],
  headings: string[],
  most: number,
): string[] {
  const adjusted = entities.some(({ lines }) => lines.some(({ line_type }) => line_type === "adjustment"));
  const later = [
    ...(entities.some(({ additions }) => additions) ? (["additions"] as const) : []),
    ...(adjusted ? (["adjustments"] as const) : []),
  ];
  const parts = later.length ? (["charges", ...later] as const) : [];
  const titles = { charges: "Usage", additions: "Added", adjustments: "Adjustments" };
  const nested = entities.some(parentOf);
  const row = (title: string, parent: string, some: readonly EntityStatement[]): string[] => [
    title,
    ...(nested ? [parent] : []),
    ...parts.map((part) => formatAmount(total(some.map((entity) => entity[part])))),
    ...amounts(together(some)),
  ];
  const [shown, rest] = largest(entities, most);
  return ruled(
    nested ? "llrrrrr" : "lrrrrr",
    [name, ...(nested ? ["Part of"] : []), ...parts.map((part) => titles[part]), ...headings],
    [
      ...shown.map((entity) => row(entityLabel(entity), parentOf(entity), [entity])),
      ...(rest.length ? [row(plural(rest.length, "other"), "", rest)] : []),
    ],
    row("Total", "", entities),
  );
}

function lineTable(entities: readonly EntityStatement[], headings: string[], most: number): string[] {
  const withProduct = entities.some(({ lines }) => lines.some(({ product }) => product && product !== "SQL"));
  const body = largest(entities, Infinity)[0].flatMap((entity, n) => {
    const [shown, rest] = largest(entity.lines, most);
    return [
      ...(n ? [[]] : []),
      [entityLabel(entity)],
      ...(rest.length ? shown : entity.lines).map((line) => [label(line, withProduct), ...figures(line)]),
      ...(rest.length
        ? [[`  ${plural(rest.length, "smaller line")}`, "", "", "", ...amounts(together(rest))]]
        : []),
      ...(entity.lines.length > 1 ? [["  Subtotal", "", "", "", ...amounts(entity)]] : []),
    ];
  });
  return ruled("lrrrrr", ["By user", "DBUs", "DBU cost", "Cloud cost", ...headings], body);
}

export function renderStatement(result: StatementResult, all: boolean): string[] {
  const { month, status, closed_at, entity_name, entities, totals, reporting } = result;
  const state = {
    incomplete: "not fully processed",
    open: "open, so it may still change",
    closed: closed_at ? `closed on ${closed_at.slice(0, 10)}` : "closed",
  }[status];
  const most = all ? Infinity : MOST;
  const isOne = new Set(entities.map(entityLabel)).size === 1;
  const lineCount = entities.reduce((count, { lines }) => count + lines.length, 0);
  // Each entity also takes a heading, a subtotal and a gap.
  const withLines = isOne || lineCount + 3 * entities.length <= 2 * most;
  const tables = (table: (own: EntityStatement[], headings: string[]) => string[]): string[] =>
    totals.flatMap(({ currency_code }) => [
      "",
      ...table(
        entities.filter((entity) => entity.currency_code === currency_code),
        [currency_code, ...(reporting ? [reporting.currency] : [])].map((code) =>
          code ? `Amount (${code})` : "Amount",
        ),
      ),
    ]);
  const inWords = ({ amount, currency_code, reporting_amount }: StatementTotal): string =>
    reporting?.rate && reporting_amount && currency_code !== reporting.currency
      ? `${money(amount, currency_code)}, or ${money(reporting_amount, reporting.currency)} at ${reporting.rate}`
      : money(amount, currency_code);
  const hint = withLines
    ? entities.some(({ lines }) => lines.length > most + 1) && "Add --all for every line."
    : `Add --entity ${entity_name}=VALUE for the lines of one, or --all for everything.`;
  return [
    `Statement for ${month} by ${entity_name}: ${state}`,
    totals.length ? `Total: ${totals.map(inWords).join(" and ")}` : "Nothing to charge.",
    ...listForced(result.forced),
    ...tables((own, headings) => entityTable(spokenName(entity_name), own, headings, most)),
    ...(withLines ? tables((own, headings) => lineTable(own, headings, most)) : []),
    ...(hint ? ["", hint] : []),
    ...renderDoubts(result.doubts),
  ];
}
