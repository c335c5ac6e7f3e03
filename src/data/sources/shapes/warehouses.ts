// What a run reads in either scope.
import { AMOUNT, column, queryTag, text } from "./columns.js";

export const USAGE = [
  text("record_id", "optional"),
  text("record_type", "optional"),
  text("account_id", "required"),
  text("workspace_id", "required"),
  text("warehouse_id", "required", "usage_metadata.warehouse_id"),
  text("sku_name", "filled"),
  text("cloud", "required"),
  text("usage_unit", "optional"),
  { ...column("usage_date", "DATE", "filled"), dayOf: "usage_start_time" },
  column("usage_start_time", "TIMESTAMP", "filled"),
  column("usage_end_time", "TIMESTAMP", "required"),
  column("usage_quantity", AMOUNT, "filled"),
  column("ingestion_date", "DATE", "optional"),
];

// A price table needs at least one of its two price columns.
export const PRICES = [
  text("account_id", "optional"),
  text("sku_name", "filled"),
  text("cloud", "required"),
  text("currency_code", "filled"),
  text("usage_unit", "optional"),
  column("price_start_time", "TIMESTAMP", "filled"),
  column("price_end_time", "TIMESTAMP", "required"),
  column("default_price", AMOUNT, "optional", "pricing.default"),
  column("effective_price", AMOUNT, "optional", "pricing.effective_list.default"),
];

export const HISTORY = [
  text("statement_id", "optional"),
  text("account_id", "required"),
  text("workspace_id", "required"),
  text("warehouse_id", "required", "compute.warehouse_id"),
  text("executed_by", "required"),
  text("executed_by_user_id", "optional"),
  text("executed_as", "optional"),
  text("executed_as_user_id", "optional"),
  column("start_time", "TIMESTAMP", "required"),
  column("end_time", "TIMESTAMP", "required"),
  text("execution_status", "optional"),
  text("client_application", "optional"),
  text("dashboard_id", "optional", "query_source.dashboard_id"),
  text("legacy_dashboard_id", "optional", "query_source.legacy_dashboard_id"),
  text("job_id", "optional", "query_source.job_info.job_id"),
  text("notebook_id", "optional", "query_source.notebook_id"),
  text("genie_space_id", "optional", "query_source.genie_space_id"),
  text("alert_id", "optional", "query_source.alert_id"),
  queryTag("dbt_model", "@@dbt_model_name"),
  queryTag("airflow_dag", "airflow_dag_id"),
  queryTag("airflow_task", "airflow_task_id"),
];

const WAREHOUSE_KEY = [
  text("account_id", "optional"),
  text("workspace_id", "optional"),
  text("warehouse_id", "filled"),
];

export const EVENTS = [
  ...WAREHOUSE_KEY,
  text("event_type", "filled"),
  column("cluster_count", "INT", "required"),
  column("event_time", "TIMESTAMP", "filled"),
];

export const WAREHOUSES = [
  ...WAREHOUSE_KEY,
  text("warehouse_name", "optional"),
  column("auto_stop_minutes", "INT", "optional"),
  column("min_clusters", "INT", "optional"),
  column("change_time", "TIMESTAMP", "filled"),
];

export const CLOUD_COST = [
  text("record_id", "optional"),
  text("account_id", "required"),
  text("workspace_id", "required"),
  text("warehouse_id", "required", "usage_metadata.warehouse_id"),
  text("cloud", "optional"),
  column("usage_date", "DATE", "filled"),
  column("cost", AMOUNT, "required"),
  text("currency_code", "filled"),
  // What a line is known by when it is delivered again, whatever its tags.
  ...[
    column("billing_period", "DATE"),
    text("cloud_account"),
    text("machine_id"),
    text("cluster_tag"),
    { ...text("is_amortized"), spelling: ["true", "false"] },
  ].map((known) => ({ ...known, isAdded: true })),
];
