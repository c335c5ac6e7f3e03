// The AI/BI dashboard, from which resources/chargeback.lvdash.json is written.
import { type Dataset, datasets, LIST_FILTERS, SINGLE_FILTERS } from "./datasets.js";
import { GOVERNANCE } from "./governance.js";
import { SAVINGS_ROWS } from "./savings.js";
import {
  AMOUNT,
  bars,
  column,
  counter,
  filter,
  list,
  PERCENT,
  pivot,
  text,
  total,
  type Widget,
} from "./widgets.js";

const GRID_COLUMNS = 12;

/** A row's widgets share its width evenly unless `widths` says otherwise. */
interface Row {
  readonly height: number;
  readonly widgets: readonly Widget[];
  readonly widths?: readonly number[];
}

const row = (height: number, ...widgets: readonly Widget[]): Row => ({ height, widgets });

function page(displayName: string, rows: readonly Row[], pageType = "PAGE_TYPE_CANVAS"): object {
  const layout = [];
  let y = 0;
  for (const { height, widgets, widths } of rows) {
    let x = 0;
    for (const [n, widget] of widgets.entries()) {
      const width = widths?.[n] ?? GRID_COLUMNS / widgets.length;
      layout.push({ widget, position: { x, y, width, height } });
      x += width;
    }
    y += height;
  }
  return { name: displayName.toLowerCase(), displayName, pageType, layoutVersion: "GRID_V1", layout };
}

const COST = total("cost", "Cost");
const MONTH = column("month", "Month");
const ENTITY = column("entity", "Entity");
const PART = column("part", "Part");
const ORIGIN_KIND = column("origin_type", "Kind");

const doubts = (title: string): Widget =>
  list(title, "doubts", [
    column("first_day", "From"),
    column("last_day", "To"),
    column("kind", "Kind"),
    column("warehouse", "Resource"),
    column("amount", "In doubt", AMOUNT),
    column("message", "What is wrong"),
  ]);

const OVERVIEW: readonly Row[] = [
  row(
    2,
    text(
      "heading",
      "## Chargeback",
      "DBU cost after discounts, plus cloud cost where it is known. Idle and unattributed cost are inside the total. Days are UTC.",
    ),
  ),
  {
    ...row(
      3,
      counter("summary", column("cost", "Total cost", AMOUNT)),
      counter("summary", column("change", "Change from the period before", PERCENT)),
      counter("summary", column("users", "Users")),
      counter("summary", column("idle_cost", "Idle cost", AMOUNT)),
      counter("summary", column("unattributed_cost", "Unattributed cost", AMOUNT)),
    ),
    widths: [3, 3, 2, 2, 2],
  },
  row(
    3,
    list("About these figures", "health", [
      column("covers", "Covers"),
      column("currency", "Currency"),
      column("entity_name", "Grouped by"),
      column("through_date", "Data complete to"),
      column("matches_bill", "Matches the bill"),
      column("doubts", "Doubts"),
      column("missing_prices", "Missing prices"),
    ]),
  ),
  row(4, doubts("Doubts about these figures")),
  row(
    6,
    bars("Daily cost", "parts", {
      along: column("billing_date", "Day"),
      amount: COST,
      colour: PART,
      axis: "temporal",
    }),
  ),
  row(
    7,
    bars("Monthly cost by entity", "costs", {
      along: MONTH,
      amount: COST,
      colour: ENTITY,
      axis: "categorical",
    }),
    bars("Monthly cost by user", "costs", {
      along: MONTH,
      amount: COST,
      colour: column("user_series", "User"),
      axis: "categorical",
    }),
  ),
  row(7, pivot("Entity by month", "costs", ENTITY, MONTH, COST)),
];

const BREAKDOWN: readonly Row[] = [
  row(
    8,
    list(
      "Cost by user",
      "costs",
      [
        column("display_name", "Name"),
        column("user_name", "User"),
        ENTITY,
        COST,
        total("dbu_cost", "DBU cost"),
        total("cloud_cost", "Cloud cost"),
        total("idle_cost", "Of which idle"),
        total("dbu", "DBUs"),
      ],
      COST,
    ),
  ),
  {
    ...row(
      7,
      bars("Cost by warehouse", "parts", {
        along: column("warehouse", "Warehouse"),
        amount: COST,
        colour: PART,
        axis: "ranked",
      }),
      bars("Cost by cloud", "costs", { along: column("cloud", "Cloud"), amount: COST, axis: "ranked" }),
    ),
    widths: [8, 4],
  },
  row(
    7,
    bars("Cost by kind of origin", "origins", { along: ORIGIN_KIND, amount: COST, axis: "ranked" }),
    list("Costliest origins", "origins", [column("origin", "Origin"), ORIGIN_KIND, COST], COST),
  ),
  row(4, doubts("Doubts about these costs")),
];

const PRODUCT = column("product", "Product");
const WORKSPACE = column("workspace", "Workspace");

const PRODUCTS: readonly Row[] = [
  row(
    6,
    bars("Daily cost by product", "products", {
      along: column("billing_date", "Day"),
      amount: COST,
      colour: PRODUCT,
      axis: "temporal",
    }),
  ),
  row(
    6,
    bars("Cost by product", "resources", {
      along: PRODUCT,
      amount: COST,
      colour: column("basis", "Basis"),
      axis: "ranked",
    }),
    list(
      "What the charges rest on",
      "resources",
      [
        column("basis", "Basis"),
        column("basis_meaning", "Meaning"),
        COST,
        { ...total("share", "Share"), format: PERCENT },
      ],
      COST,
    ),
  ),
  row(
    8,
    list(
      "Cost by resource",
      "resources",
      [
        column("resource", "Resource"),
        column("resource_type", "Kind"),
        PRODUCT,
        WORKSPACE,
        COST,
        total("idle_cost", "Of which idle"),
      ],
      COST,
    ),
  ),
  row(
    6,
    bars("Cost by workspace", "resources", {
      along: WORKSPACE,
      amount: COST,
      colour: PRODUCT,
      axis: "ranked",
    }),
  ),
  row(4, doubts("Doubts about these products")),
];

const BUDGETS: readonly Row[] = [
  row(
    2,
    text(
      "budgets-heading",
      "## Budgets",
      "Each covers its whole month, quarter or year, and all its users and warehouses. The list is empty where no budget is set, or none that you may see.",
    ),
  ),
  row(
    12,
    list("Spend against limits", "budgets", [
      column("month", "Period"),
      ENTITY,
      column("limit_kind", "Limit on"),
      column("state", "State"),
      column("currency_code", "Currency"),
      column("spent", "Spent", AMOUNT),
      column("cost_limit", "Limit", AMOUNT),
      column("used", "Used", PERCENT),
      column("forecast", "Forecast", AMOUNT),
      column("overrun_date", "Passed or likely on"),
    ]),
  ),
  row(4, doubts("Doubts about the chosen dates")),
];

const filters = (all: readonly Dataset[]): Row[] =>
  [
    filter({ keyword: "period", title: "Dates", type: "date-range-picker" }, all),
    ...Object.entries(SINGLE_FILTERS).map(([keyword, title]) =>
      filter({ keyword, title, type: "single-select", options: "groupings" }, all),
    ),
    ...Object.entries(LIST_FILTERS).map(([keyword, title]) =>
      filter({ keyword, title, type: "multi-select", options: "choices" }, all),
    ),
  ].map((widget) => ({ ...row(2, widget), widths: [4] }));

export function dashboardJson(): string {
  const all = datasets();
  const pages = [
    page("Overview", OVERVIEW),
    page("Breakdown", BREAKDOWN),
    page("Products", PRODUCTS),
    page("Budgets", BUDGETS),
    page("Savings", [...SAVINGS_ROWS, row(4, doubts("Doubts about these savings"))]),
    page("Governance", GOVERNANCE),
    page("Filters", filters(all), "PAGE_TYPE_GLOBAL_FILTERS"),
  ];
  return `${JSON.stringify({ datasets: all, pages }, null, 2)}\n`;
}
