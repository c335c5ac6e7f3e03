// Rows of cost, for people.
import { labelOf } from "../base/names/label.js";
import type { Row } from "../base/sql/rows.js";
import type { DayRange } from "../base/values/day.js";
import { daysInWords, formatAmount } from "../base/values/format.js";
import { Money } from "../base/values/money.js";
import type { CostTotal } from "../charge/breakdown/lines.js";
import { spokenName } from "../control/finance/wording.js";
import { money } from "./finance-output.js";
import { columns } from "./output.js";

export const WHEN_COMPUTED = '"chargeback status" shows how far the runs have come.';

export const pendingLines = (pending: readonly DayRange[]): string[] =>
  pending.length ? [`Not computed yet: ${pending.map(daysInWords).join(", ")}. ${WHEN_COMPUTED}`] : [];

/** Currencies stand side by side, and are never added. */
export const totalsInWords = (totals: readonly CostTotal[]): string =>
  totals.map(({ cost, currency_code }) => money(cost, currency_code)).join(" and ") || "0.00";

export const signed = (amount: string): string =>
  `${new Money(amount).gt(0) ? "+" : ""}${formatAmount(amount)}`;

/** As `explain` and `--where` take it back. */
export function labelIn(row: Row, dimension: string): string {
  const text = row[dimension] ?? "";
  if (dimension === "resource" && row.resource_type) return `${row.resource_type}:${text}`;
  if (dimension === "rule" && row.narrowed_by) return `${text}, narrowed by ${row.narrowed_by}`;
  if (dimension === "user" && text !== row.user_name) return text;
  return labelOf({
    user_name: text,
    display_name: row[dimension === "user" ? "display_name" : `${dimension}_name`] ?? text,
  });
}

function shareOf({ cost, currency_code }: CostTotal, totals: readonly CostTotal[]): string {
  const whole = new Money(totals.find((total) => total.currency_code === currency_code)?.cost ?? 0);
  return whole.gt(0) ? `${new Money(cost).times(100).div(whole).toFixed(1)}%` : "";
}

export function costTable(
  by: readonly string[],
  rows: readonly (Row & CostTotal)[],
  totals: readonly CostTotal[],
  indent = "",
): string[] {
  const [only, other] = totals;
  const isCompared = rows.some(({ change }) => change);
  const heading = [
    ...by.map((name) => (name.includes(":") ? name : spokenName(name))),
    ...(other ? ["Currency"] : []),
  ];
  const figures = [
    only?.currency_code && !other ? `Cost (${only.currency_code})` : "Cost",
    ...(isCompared ? ["Before", "Change"] : ["Share"]),
  ];
  const body = rows.map((row) => [
    ...by.map((name) => labelIn(row, name)),
    ...(other ? [row.currency_code ?? ""] : []),
    formatAmount(row.cost),
    ...(isCompared
      ? [formatAmount(row.previous_cost ?? null), signed(row.change ?? "0")]
      : [shareOf(row, totals)]),
  ]);
  return columns(
    "l".repeat(heading.length) + "r".repeat(figures.length),
    [[...heading, ...figures], ...body],
    indent,
  );
}
