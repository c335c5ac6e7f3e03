// The result of `costs`, for people.
import { daysInWords, formatAmount, plural, printable } from "../base/values/format.js";
import type { CostsResult } from "../control/insight/costs.js";
import { costTable, pendingLines, signed, totalsInWords, WHEN_COMPUTED } from "./cost-table.js";
import { renderDoubts } from "./doubts.js";

const VALUES_SHOWN = 4;

function conditionInWords({ dimension, values }: CostsResult["where"][number]): string {
  const more = values.length > VALUES_SHOWN ? ` or ${formatAmount(values.length - VALUES_SHOWN)} more` : "";
  return `${dimension} ${values.slice(0, VALUES_SHOWN).join(" or ")}${more}`;
}

function changeLines({ previous, totals }: CostsResult): string[] {
  if (!previous) return [];
  const before = totalsInWords(totals.map((total) => ({ ...total, cost: total.previous_cost ?? "0.00" })));
  const changes = totals.map(({ change = "0.00", currency_code }) =>
    `${signed(change)} ${currency_code ?? ""}`.trim(),
  );
  return [`${changes.join(" and ") || "No change"} against ${daysInWords(previous)}, which cost ${before}`];
}

export function renderCosts(result: CostsResult): string[] {
  const { by, rows, totals, other_rows, rules_of, not_computed } = result;
  const question = printable([daysInWords(result), ...result.where.map(conditionInWords)].join(", "));
  const isPending = not_computed.some(({ from, to }) => from <= result.from && result.to <= to);
  if (isPending && !totals.length)
    return [`${question}: not computed yet. ${WHEN_COMPUTED}`, ...renderDoubts(result.doubts)];
  return [
    `${question}: ${totalsInWords(totals)}`,
    ...changeLines(result),
    ...pendingLines(not_computed),
    ...(by.length && rows.length ? ["", ...costTable(by, rows, totals)] : []),
    ...(other_rows ? [`(other) is ${plural(other_rows, "more row")}; --top all lists them.`] : []),
    ...(rules_of ? [printable(`The rules are those that decide the ${rules_of}.`)] : []),
    ...renderDoubts(result.doubts),
  ];
}
