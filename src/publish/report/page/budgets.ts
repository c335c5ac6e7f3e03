import type { Month } from "../../../base/values/day.js";
import { periodName } from "../../../base/values/period.js";
import type { BudgetLine } from "../data.js";
import { amount } from "./cells.js";
import { type Child, card, h, largest, legend, widthOf } from "./dom.js";
import type { Selection } from "./selection.js";
import { type TableColumn, table } from "./table.js";
import { capital, centsOf, monthName, percent, permille, shortDay, spoken } from "./wording.js";

const GRAVITY = { over: 3n, at_risk: 2n, unknown: 1n, within: 0n } as const;

const usedOf = (line: BudgetLine): bigint | null => permille(centsOf(line.spent), centsOf(line.cost_limit));

function stateOf({ state, overrun_date: day }: BudgetLine): Child {
  const words = {
    over: day ? `Over since ${shortDay(day)}` : "Over",
    at_risk: day ? `Likely over by ${shortDay(day)}` : "Likely over",
    unknown: "Spend unknown",
    within: "Within budget",
  };
  return h("span", { class: `badge ${state}` }, words[state]);
}

function gauge(line: BudgetLine): Child {
  const [spent = null, forecast = null, limit = null] = [line.spent, line.forecast, line.cost_limit].map(
    centsOf,
  );
  // The limit stands at the same place in every row, unless the forecast is far beyond it.
  const scale = largest([spent, forecast, ((limit ?? 0n) * 3n) / 2n]);
  return h(
    "div",
    { class: `gauge ${line.state}`, "aria-hidden": "true" },
    h("span", { class: "forecast", style: `width:${widthOf(forecast, scale)}` }),
    h("span", { class: "spent", style: `width:${widthOf(spent, scale)}` }),
    h("span", { class: "limit", style: `left:${widthOf(limit, scale)}` }),
  );
}

const moneyColumn = (
  label: string,
  field: "spent" | "cost_limit" | "forecast",
  look: string,
): TableColumn<BudgetLine> => ({
  label,
  look,
  cell: (line) => amount(centsOf(line[field]), line.currency_code ?? ""),
  sortBy: (line) => centsOf(line[field]),
});

function monthTable(
  { choice: { by }, nameOf }: Selection,
  month: Month,
  lines: readonly BudgetLine[],
): HTMLElement {
  const rows = lines
    .filter((line) => line.month === month)
    .sort(
      (a, b) => Number(GRAVITY[b.state] - GRAVITY[a.state]) || Number((usedOf(b) ?? 0n) - (usedOf(a) ?? 0n)),
    );
  const open = rows.some((line) => line.through_date < line.period_end);
  const name = (line: BudgetLine): Child =>
    h(
      "span",
      {},
      nameOf("entity", line.entity_value),
      h("span", { class: "tag" }, line.limit_kind === "dbu" ? "DBU" : capital(line.limit_kind)),
      line.period !== "month" && h("span", { class: "tag" }, periodName(line)),
    );
  return table({
    caption: `Budgets for ${monthName(month)}`,
    rows,
    columns: [
      { label: capital(spoken(by)), cell: name, sortBy: (line) => nameOf("entity", line.entity_value) },
      { label: "", look: "bars extra", cell: gauge },
      moneyColumn("Spent", "spent", "number strong"),
      moneyColumn("Limit", "cost_limit", "number"),
      { label: "Used", look: "number extra", cell: (line) => percent(usedOf(line)), sortBy: usedOf },
      open && moneyColumn("Forecast", "forecast", "number"),
      { label: "State", look: "state", cell: stateOf, sortBy: (line) => -GRAVITY[line.state] },
    ],
  });
}

export function budgets(selection: Selection): HTMLElement {
  const { data, choice, months } = selection;
  const lines = data.budgets.filter(
    (line) =>
      line.entity_name === choice.by &&
      months.includes(line.month) &&
      (choice.entity === null || line.entity_value === choice.entity),
  );
  const withBudgets = [...new Set(lines.map(({ month }) => month))].sort().reverse();
  const [latest] = withBudgets;
  if (!latest) {
    const whose =
      choice.entity !== null || selection.isOneEntity ? selection.entityLabel : `any ${spoken(choice.by)}`;
    return card("budgets", "Budgets", `No budget is set for ${whose} in these months.`);
  }
  const box = h("div", {}, monthTable(selection, latest, lines));
  const picker = h(
    "select",
    {
      "aria-label": "Budget month",
      onchange: () => box.replaceChildren(monthTable(selection, picker.value as Month, lines)),
    },
    ...withBudgets.map((month) => h("option", { value: month }, monthName(month))),
  );
  return card(
    "budgets",
    "Budgets",
    "Each covers its whole month, quarter or year, and all its users and warehouses, whatever the other filters say.",
    h("div", { class: "corner" }, picker),
    legend([
      { label: "Spent", colour: "var(--cost)" },
      { label: "Forecast", colour: "var(--cost-pale)" },
      { label: "Limit", colour: "linear-gradient(90deg, #0000 35%, var(--ink) 0 65%, #0000 0)" },
    ]),
    box,
  );
}
