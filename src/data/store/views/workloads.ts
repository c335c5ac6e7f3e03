// Assembles the workloads' queries from the files in sql/data/store/views.
import { type Bindings, date, raw, type Sql, sql, sqlFile } from "../../../base/sql/sql.js";
import { FIRST_DAY, LAST_DAY } from "../../../base/values/day.js";

/** What tells one row of cost from another, with its cloud, name and currency. */
export const COST_ROW_NAMES: readonly string[] = [
  ...["billing_date", "account_id", "workspace_id", "warehouse_id", "cloud", "product", "resource_type"],
  ...["resource_id", "resource_name", "user_name", "basis", "currency_code"],
];

const ALL_DAYS = raw("true");
const view = (name: string, bindings: Bindings): Sql => sqlFile(`data/store/views/${name}`, bindings);

/** The rows of cost_day, with warehouse_id and idle_dbu. */
export const charges = (tables: Bindings = {}): Sql => view("resources/charges", tables);

export const origins = (rows: Sql = charges(), tables: Bindings = {}, in_days: Sql = ALL_DAYS): Sql =>
  view("resources/origins", { ...tables, charges: rows, in_days });

/** `in_days` is a condition on billing_date. */
export function labelledWorkloads(tables: Bindings = {}, in_days: Sql = ALL_DAYS): Sql {
  const unsplit = view("workloads/unsplit", { ...tables, in_days, charges: charges(tables) });
  return view("workloads/labelled", {
    ...tables,
    in_days,
    cost_row: raw(COST_ROW_NAMES.join(", ")),
    unsplit: origins(unsplit, tables, in_days),
  });
}

/** The rows, and after their columns `workload_name`. */
export const withWorkloadNames = (rows: Sql, tables: Bindings = {}): Sql =>
  view("workloads/named", { ...tables, rows, first_day: date(FIRST_DAY), last_day: date(LAST_DAY) });

export const costWorkloadDay = (): Sql => sql`
  SELECT ${raw(COST_ROW_NAMES.join(", "))}, origin_type, origin_id, workload_type, workload_id, workload_name,
    application, tags, query_tags, job_tags, dbu, dbu_cost, cloud_cost, statement_count, task_duration_ms
  FROM (${withWorkloadNames(labelledWorkloads())}) AS named`;
