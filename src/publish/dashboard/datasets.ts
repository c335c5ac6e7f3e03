// The dashboard's queries. Filters reach them as parameters, so that ranks and changes follow the filters too.

import { IDLE, UNATTRIBUTED, UNKNOWN } from "../../base/names/user-name.js";
import { type Dialect, join, literal, raw, render, type Sql, sqlFile, table } from "../../base/sql/sql.js";
import { autoStopCurve } from "../../control/savings/curve.js";
import { workloadOrigins } from "../report/origins.js";

const AUTOMATIC = "(automatic)";

/** Each is a parameter, and the column of the same name in `choices`. An empty list lets everything through. */
export const LIST_FILTERS = {
  entity: "Entity",
  user_name: "User",
  account_id: "Account",
  workspace_id: "Workspace",
  cloud: "Cloud",
  warehouse: "Warehouse",
  product: "Product",
  resource: "Resource",
  basis: "Basis",
} as const;

/** Each is a parameter, and the column of the same name in `groupings`. */
export const SINGLE_FILTERS = { group_by: "Group by", currency: "Currency" } as const;

const NAMES = [
  "summary",
  "health",
  "doubts",
  "costs",
  "parts",
  "origins",
  "products",
  "resources",
  "budgets",
  "savings_findings",
  "savings_auto_stops",
  "governance_totals",
  "governance_tags",
  "governance_policies",
  "choices",
  "groupings",
] as const;
export type DatasetName = (typeof NAMES)[number];

export interface Dataset {
  readonly name: DatasetName;
  readonly displayName: string;
  readonly queryLines: readonly string[];
  readonly parameters: readonly { readonly keyword: string }[];
}

const strings = (...values: readonly string[]) => ({
  values: { dataType: "STRING", values: values.map((value) => ({ value })) },
});

const PARAMETERS = [
  {
    displayName: "Dates",
    keyword: "period",
    dataType: "DATE",
    complexType: "RANGE",
    defaultSelection: { range: { dataType: "DATE", min: { value: "now-90d/d" }, max: { value: "now/d" } } },
  },
  ...Object.entries(SINGLE_FILTERS).map(([keyword, displayName]) => ({
    displayName,
    keyword,
    dataType: "STRING",
    defaultSelection: strings(AUTOMATIC),
  })),
  ...Object.entries(LIST_FILTERS).map(([keyword, displayName]) => ({
    displayName,
    keyword,
    dataType: "STRING",
    complexType: "MULTI",
    defaultSelection: strings(),
  })),
];

/** Tables stay unqualified: the bundle's dataset_catalog and dataset_schema say where they are. */
const UNQUALIFIED: Dialect = {
  marker: (name) => `:${name}`,
  literal: (text) => `'${text}'`,
  identifier: (name) => name,
  table: (name) => name,
  scratch: (name) => name,
};

/** A workspace or a unit is offered under its name, and a saved link may hold its id. */
const OTHER_COLUMNS: Readonly<Record<string, readonly string[]>> = {
  workspace_id: ["workspace"],
  entity: ["organizational_entity_value"],
};

function passes(filter: string): Sql {
  const columns = [filter, ...(OTHER_COLUMNS[filter] ?? [])];
  const matches = columns.map((column) => `array_contains(:${filter}, ${column})`);
  return raw(`(coalesce(size(:${filter}), 0) <= 0 OR ${matches.join(" OR ")})`);
}

function queryOf(name: DatasetName): Sql {
  const period = { from: raw("CAST(:period.min AS DATE)"), to: raw("CAST(:period.max AS DATE)") };
  const chosen = sqlFile("publish/dashboard/chosen");
  const warehouse_names = sqlFile("publish/report/warehouse_names");
  const unit_names = sqlFile("publish/report/unit_names", { units: raw("true") });
  const labelled = (costs: Sql): Sql =>
    sqlFile("publish/dashboard/labelled", {
      costs,
      unit_names,
      chosen,
      warehouse_names,
      resource_names: sqlFile("publish/report/resource_names"),
    });
  return sqlFile(`publish/dashboard/${name}`, {
    ...period,
    warehouse_names,
    unit_names,
    chosen,
    costs: labelled(table("cost_entity_user_day")),
    origins: labelled(workloadOrigins()),
    filters: join(Object.keys(LIST_FILTERS).map(passes), "\n    AND "),
    entity_filter: passes("entity"),
    warehouse_filter: passes("warehouse"),
    user_filter: passes("user_name"),
    auto_stop_curve: autoStopCurve(period),
    stored_days: sqlFile("data/store/views/budgets/stored_days"),
    bill_check: sqlFile("publish/report/bill_check", period),
    named_rows: join([UNATTRIBUTED, IDLE, UNKNOWN].map(literal)),
    automatic: literal(AUTOMATIC),
  });
}

export function datasets(): Dataset[] {
  return NAMES.map((name) => {
    const { text } = render(queryOf(name), UNQUALIFIED);
    return {
      name,
      displayName: name,
      // Databricks joins the lines with nothing between them.
      queryLines: text.replaceAll("(--", "(\n--").split(/(?<=\n)/),
      parameters: PARAMETERS.filter(({ keyword }) => new RegExp(`:${keyword}\\b`).test(text)),
    };
  });
}
