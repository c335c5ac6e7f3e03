// The system tables' names and nested types, with columns that the product must pass over.
import { METRICS } from "../../../src/data/settings/schema.js";

const AMOUNT = "DECIMAL(38,18)";
const TAGS = "MAP<STRING,STRING>";
const text = (names: string) => names.replaceAll(/\w+/g, "$& STRING");
const struct = (fields: string) => `STRUCT<${fields}>`;
const PLACE = text("account_id, workspace_id");

// As wide as the real one, whose type Spark cuts short wherever it prints it for people.
const FILLER = Array.from({ length: 30 }, (_, n) => `other_${n}`).join(", ");
const USAGE_METADATA = struct(
  text(`cluster_id, job_id, ${FILLER}, warehouse_id, dlt_pipeline_id, instance_pool_id, node_type, job_run_id,
    job_name, run_name, notebook_id, notebook_path, endpoint_id, endpoint_name, app_id, app_name, metastore_id,
    catalog_id, schema_id, table_id, database_instance_id, project_id, agent_bricks_id, supervisor_agent_id,
    ai_runtime_workload_id, usage_policy_id`).concat(
    `, ai_gateway ${struct(text("endpoint_id, endpoint_name"))}`,
  ),
);
const typed = (type: string, names: string) => names.replaceAll(/\w+/g, `$& ${type}`);
const CHANGE = typed("TIMESTAMP", "create_time, change_time, delete_time");
const RUN = `${PLACE}, ${text("job_id, run_id, result_state, termination_code")},
  ${typed("TIMESTAMP", "period_start_time, period_end_time")}, compute_ids ARRAY<STRING>`;
const PRICE = struct(`default ${AMOUNT}`);

export const SYSTEM_TABLES: Record<string, { name: string; columns: string }> = {
  usage: {
    name: "billing.usage",
    columns: `${PLACE}, ${text("record_id, sku_name, cloud")}, usage_start_time TIMESTAMP,
      usage_end_time TIMESTAMP, usage_date DATE, custom_tags ${TAGS}, usage_unit STRING, usage_quantity ${AMOUNT},
      usage_metadata ${USAGE_METADATA}, identity_metadata ${struct(text("run_as, run_by, owned_by, created_by"))}, record_type STRING,
      ingestion_date DATE, ${text("billing_origin_product, usage_type")},
      product_features STRUCT<jobs_tier STRING, sql_tier STRING, is_serverless BOOLEAN, is_photon BOOLEAN>`,
  },
  prices: {
    name: "billing.list_prices",
    columns: `account_id STRING, price_start_time TIMESTAMP, price_end_time TIMESTAMP,
      ${text("sku_name, cloud, currency_code, usage_unit")},
      pricing STRUCT<default ${AMOUNT}, promotional ${PRICE}, effective_list ${PRICE}>`,
  },
  history: {
    name: "query.history",
    columns: `${PLACE}, ${text("statement_id, executed_by, session_id, execution_status")},
      compute ${struct(text("type, cluster_id, warehouse_id"))},
      ${text("executed_by_user_id, statement_text, statement_type, error_message, client_application")},
      start_time TIMESTAMP, end_time TIMESTAMP, update_time TIMESTAMP, from_result_cache BOOLEAN,
      ${METRICS.map((metric) => `${metric} BIGINT`).join(", ")},
      query_source STRUCT<job_info ${struct(text("job_id, job_run_id, job_task_run_id"))},
        ${text("legacy_dashboard_id, dashboard_id, alert_id, notebook_id, sql_query_id, genie_space_id")}>,
      ${text("executed_as, executed_as_user_id")}, query_tags ${TAGS}`,
  },
  events: {
    name: "compute.warehouse_events",
    columns: `${PLACE}, ${text("warehouse_id, event_type")}, cluster_count INT, event_time TIMESTAMP`,
  },
  warehouses: {
    name: "compute.warehouses",
    columns: `warehouse_id STRING, ${PLACE}, ${text("warehouse_name, warehouse_type, warehouse_size, created_by")},
      min_clusters INT, max_clusters INT, auto_stop_minutes INT, tags ${TAGS}, change_time TIMESTAMP,
      delete_time TIMESTAMP`,
  },
  cloud_cost: {
    name: "billing.cloud_infra_cost",
    columns: `${PLACE}, cloud STRING, usage_date DATE, cost ${AMOUNT}, currency_code STRING,
      billing_period DATE, ${text("machine_id, is_amortized")},
      usage_metadata ${struct(text("cluster_id, warehouse_id, instance_pool_id"))}`,
  },
  clusters: {
    name: "compute.clusters",
    columns: `${PLACE}, ${CHANGE}, tags ${TAGS}, enable_elastic_disk BOOLEAN, init_scripts ARRAY<STRING>,
      ${text(`cluster_id, cluster_name, owned_by, cluster_source, policy_id, data_security_mode, dbr_version,
        driver_node_type, worker_node_type, driver_instance_pool_id, worker_instance_pool_id`)},
      ${typed("BIGINT", "worker_count, min_autoscale_workers, max_autoscale_workers, auto_termination_minutes")},
      aws_attributes STRUCT<${text("availability, zone_id, instance_profile_arn, ebs_volume_type")},
        ${typed("INT", "first_on_demand, spot_bid_price_percent, ebs_volume_count, ebs_volume_size, ebs_volume_iops, ebs_volume_throughput")}>,
      azure_attributes STRUCT<availability STRING, first_on_demand INT, spot_bid_max_price DOUBLE>,
      gcp_attributes STRUCT<${text("availability, zone_id, google_service_account")},
        ${typed("INT", "local_ssd_count, boot_disk_size")}>`,
  },
  commands: {
    name: "access.audit",
    columns: `${PLACE}, ${text("event_id, service_name, action_name, source_ip_address")}, event_time TIMESTAMP,
      event_date DATE, user_identity ${struct(text("email, subject_name"))}, request_params ${TAGS}`,
  },
  task_runs: {
    name: "lakeflow.job_task_run_timeline",
    columns: `${RUN}, ${text("job_run_id, parent_run_id, task_key")}, task_parameters ${TAGS}`,
  },
  job_runs: {
    name: "lakeflow.job_run_timeline",
    columns: `${RUN}, ${text("run_type, run_name, trigger_type")}, job_parameters ${TAGS}`,
  },
  jobs: {
    name: "lakeflow.jobs",
    columns: `${PLACE}, ${CHANGE}, tags ${TAGS},
      ${text("job_id, name, description, creator_id, run_as, creator_user_name, run_as_user_name")}`,
  },
  pipelines: {
    name: "lakeflow.pipelines",
    columns: `${PLACE}, ${CHANGE}, tags ${TAGS}, configuration ${TAGS},
      ${text("pipeline_id, pipeline_type, name, created_by, run_as")}`,
  },
  workspaces: {
    name: "access.workspaces_latest",
    columns: `${PLACE}, ${text("workspace_name, workspace_url, status")}, create_time TIMESTAMP`,
  },
  node_timeline: {
    name: "compute.node_timeline",
    columns: `${PLACE}, ${text("cluster_id, instance_id, node_type")}, ${typed("TIMESTAMP", "start_time, end_time")},
      driver BOOLEAN,
      ${typed("DOUBLE", "cpu_user_percent, cpu_system_percent, cpu_wait_percent, mem_used_percent, mem_swap_percent")}`,
  },
  served_entities: {
    name: "serving.served_entities",
    columns: `${PLACE}, ${typed("TIMESTAMP", "change_time, endpoint_delete_time")},
      ${text("served_entity_id, served_entity_name, endpoint_id, endpoint_name, created_by, entity_type")}`,
  },
  endpoint_usage: {
    name: "serving.endpoint_usage",
    columns: `${PLACE}, ${text("databricks_request_id, served_entity_id, requester")}, request_time TIMESTAMP,
      status_code INT, ${typed("BIGINT", "input_token_count, output_token_count")}, usage_context ${TAGS}`,
  },
};
