// One entity's invoice as a page that needs no script and no other file.
import { type Month, monthRange } from "../../base/values/day.js";
import { formatAmount, printable } from "../../base/values/format.js";
import { byText, groupBy } from "../../base/values/grouping.js";
import { Money, sum, sumKnown } from "../../base/values/money.js";
import type { Doubt } from "../../charge/doubts/doubt.js";
import { INVOICE_STYLE } from "./invoice-style.js";
import type { StatementLine } from "./lines.js";
import type { EntityStatement, StatementResult } from "./statement-result.js";
import { additionLabel, entityLabel, spokenName } from "./wording.js";

type Lines = readonly StatementLine[];

const html = (text: string): string =>
  printable(text).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);

const monthName = (month: string): string =>
  new Date(`${month}-01`).toLocaleDateString("en", { month: "long", year: "numeric", timeZone: "UTC" });

/** `label` is markup. */
const row = (label: string, figures: readonly (string | null)[], look = ""): string =>
  `<tr class="${look}"><td>${label}</td>${figures.map((figure) => `<td class="number">${formatAmount(figure)}</td>`).join("")}</tr>`;

function section(
  title: string,
  [first, ...headings]: readonly string[],
  rows: readonly string[],
  look = "",
): string {
  const head = headings.map((heading) => `<th class="number">${html(heading)}</th>`).join("");
  return `<h2>${title}</h2>\n<table class="${look}"><thead><tr><th>${first}</th>${head}</tr></thead><tbody>\n${rows.join("\n")}\n</tbody></table>`;
}

const person = ({ display_name, user_name }: StatementLine): string =>
  html(display_name) + (display_name === user_name ? "" : ` <small>${html(user_name)}</small>`);

const productOf = ({ product }: StatementLine): string => product ?? "SQL";
const productName = (product: string): string =>
  html(product === "SQL" ? "SQL warehouses" : spokenName(product.toLowerCase()));
const isUsage = ({ component = "usage" }: StatementLine): boolean => component === "usage";

function tables({ lines, currency_code }: EntityStatement, reportingCurrency: string | undefined): string[] {
  const money = [currency_code ?? "Amount", ...(reportingCurrency ? [reportingCurrency] : [])];
  const amounts = (some: Lines): string[] =>
    money.map((_, n) =>
      sum(some.map((line) => (n ? (line.reporting_amount ?? null) : line.amount))).toFixed(2),
    );
  const usage = lines.filter(({ line_type }) => line_type === "charge");
  const adjustments = lines.filter(({ line_type }) => line_type === "adjustment");
  const added = lines.filter((line) => line.line_type !== "adjustment" && !isUsage(line));

  const hasCloud = usage.some(({ cloud_cost }) => cloud_cost !== null);
  const parts = hasCloud ? (["dbu", "dbu_cost", "cloud_cost"] as const) : (["dbu"] as const);
  const figures = (some: Lines): (string | null)[] => [
    ...parts.map((part) => sumKnown(some.map((line) => line[part]))),
    ...amounts(some),
  ];
  const usageRows = [...groupBy(usage, productOf)]
    .sort(([a], [b]) => byText(a, b))
    .flatMap(([product, own]) => [
      row(productName(product), figures(own), "group"),
      ...own
        .sort((a, b) => new Money(b.amount).cmp(a.amount))
        .map((line) => row(person(line), figures([line]), "member")),
    ]);
  const what = (line: StatementLine): string =>
    isUsage(line) ? `${productName(productOf(line))}: ${person(line)}` : html(additionLabel(line));
  const adjustmentRows = [...groupBy(adjustments, (line) => line.usage_month)].flatMap(([month, own]) => [
    row(`Correcting ${monthName(month)} <small>${month}</small>`, amounts(own), "group"),
    ...own.map((line) => row(what(line), amounts([line]), "member")),
  ]);
  const summary = [
    row("Usage", amounts(usage)),
    ...added.map((line) => row(what(line), amounts([line]))),
    ...(adjustments.length ? [row("Adjustments to earlier months", amounts(adjustments))] : []),
    row(new Money(amounts(lines)[0] ?? 0).lt(0) ? "Total, in your favour" : "Total", amounts(lines), "total"),
  ];
  const usageHeadings = [
    "Product and person",
    "DBUs",
    ...(hasCloud ? ["DBU cost", "Cloud cost"] : []),
    ...money,
  ];
  return [
    section("Summary", ["Item", ...money], summary, "summary"),
    usage.length
      ? section("Usage", usageHeadings, [...usageRows, row("Total usage", figures(usage), "total")])
      : "",
    adjustments.length
      ? section("Adjustments", ["Changed since that month was closed", ...money], adjustmentRows)
      : "",
  ];
}

/** Only the kind and the days, since a doubt's resource and amount may be another entity's. */
function doubtNotice(doubts: readonly Doubt[]): string {
  if (!doubts.length) return "";
  const items = [...groupBy(doubts, ({ kind }) => kind)].map(([kind, own]) => {
    const days = own.map(({ first_day: from, last_day: to }) => (from === to ? from : `${from} to ${to}`));
    return `<li>${html(`${spokenName(kind)}: ${[...new Set(days)].join(", ")}`)}</li>`;
  });
  return `<div class="notice"><strong>Some of this month's figures are in doubt.</strong> What changes after the close is adjusted on a later invoice.<ul>${items.join("")}</ul></div>`;
}

/** Of `statement`, only what holds for the whole month is used. */
export function invoicePage(
  { month, status, closed_at, entity_name, reporting, doubts }: StatementResult,
  entity: EntityStatement,
  number: string,
): string {
  const title = status === "closed" ? "Invoice" : "Draft invoice";
  const { from, to } = monthRange(month as Month);
  const converted = reporting?.currency === entity.currency_code ? undefined : reporting;
  const facts = [
    ["Number", number],
    ["Date", closed_at?.slice(0, 10)],
    ["Period", `${from} to ${to}, UTC`],
    ...Object.entries(entity.parents ?? {}).map(([level, unit]) => [html(spokenName(level)), unit]),
    ["Rate", converted && `1 ${entity.currency_code ?? ""} = ${converted.rate} ${converted.currency}`],
  ].flatMap(([label, text]) => (text ? `<dt>${label}</dt><dd>${html(text)}</dd>` : []));
  const why = status === "open" ? "is still open" : "is not fully processed";
  const draft = `<p class="notice"><strong>DRAFT: do not book.</strong> ${monthName(month)} ${why}, so the amounts and the number may change.</p>`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title} ${html(number)}: ${html(entityLabel(entity))}</title>
<style>${INVOICE_STYLE}@page { @bottom-left { content: "${number}"; font: 8pt sans-serif; } }</style>
</head>
<body>
<header>
<div>
<h1>${title}</h1>
<p class="quiet">Databricks chargeback for ${monthName(month)}</p>
<p>${html(spokenName(entity_name))}<br><span class="payer">${html(entityLabel(entity))}</span></p>
</div>
<dl>${facts.join("")}</dl>
</header>
${[status === "closed" ? "" : draft, doubtNotice(doubts), ...tables(entity, converted?.currency)].filter(Boolean).join("\n")}
</body>
</html>
`;
}
