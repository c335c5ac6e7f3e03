// What only savings and the checks of tags and policies read.
import type { ColumnType } from "../../../base/sql/rows.js";
import { METRICS } from "../../settings/schema.js";
import type { SourceColumn, SourceSpec } from "../source.js";
import { OPTIONAL, RUN_PERIODS } from "./account.js";
import { column, GAUGE, keyword, list, PLACE, tagMap, text, texts } from "./columns.js";

const typed = (type: ColumnType, ...names: readonly string[]): SourceColumn[] =>
  names.map((name) => column(name, type));

/** aws_attributes.zone_id becomes aws_zone_id. */
const attributes = (cloud: string, type: ColumnType, ...names: readonly string[]): SourceColumn[] =>
  names.map((name) => column(`${cloud}_${name}`, type, "optional", `${cloud}_attributes.${name}`));

const CLUSTER_ATTRIBUTES = [
  ...texts(["policy_id", "data_security_mode", "dbr_version", "driver_node_type", "worker_node_type"]),
  ...texts(["driver_instance_pool_id", "worker_instance_pool_id"]),
  ...typed("INT", "worker_count", "min_autoscale_workers", "max_autoscale_workers"),
  column("enable_elastic_disk", "BOOLEAN"),
  tagMap("tags"),
  list("init_scripts"),
  ...attributes("aws", "STRING", "availability", "zone_id", "instance_profile_arn", "ebs_volume_type"),
  ...attributes("aws", "INT", "first_on_demand", "spot_bid_price_percent"),
  ...attributes(
    "aws",
    "INT",
    "ebs_volume_count",
    "ebs_volume_size",
    "ebs_volume_iops",
    "ebs_volume_throughput",
  ),
  ...attributes("azure", "STRING", "availability"),
  ...attributes("azure", "INT", "first_on_demand"),
  ...attributes("azure", GAUGE, "spot_bid_max_price"),
  ...attributes("gcp", "STRING", "availability", "zone_id", "google_service_account"),
  ...attributes("gcp", "INT", "local_ssd_count", "boot_disk_size"),
];

export const REVIEW_COLUMNS = {
  usage: [
    text("node_type", "optional", "usage_metadata.node_type"),
    column("is_serverless", "BOOLEAN", "optional", "product_features.is_serverless"),
    column("is_photon", "BOOLEAN", "optional", "product_features.is_photon"),
  ],
  history: [...typed("BIGINT", ...METRICS), column("from_result_cache", "BOOLEAN"), text("statement_type")],
  warehouses: [
    keyword("warehouse_type"),
    ...texts(["warehouse_size", "created_by"]),
    column("max_clusters", "INT"),
    tagMap("tags"),
    column("delete_time", "TIMESTAMP"),
  ],
  clusters: CLUSTER_ATTRIBUTES,
};

const NODE_TIMELINE = [
  ...PLACE,
  text("cluster_id", "filled"),
  ...texts(["instance_id", "node_type"]),
  column("start_time", "TIMESTAMP", "filled"),
  column("end_time", "TIMESTAMP"),
  column("driver", "BOOLEAN"),
  column("cpu_user_percent", GAUGE, "required"),
  ...typed(GAUGE, "cpu_system_percent", "cpu_wait_percent", "mem_used_percent", "mem_swap_percent"),
];

const JOB_RUNS = [...RUN_PERIODS, ...texts(["run_name", "run_type", "trigger_type", "termination_code"])];

const SERVED_ENTITIES = [
  ...PLACE,
  text("served_entity_id", "filled"),
  text("endpoint_id", "required"),
  ...texts(["endpoint_name", "served_entity_name", "entity_type", "created_by"]),
  column("change_time", "TIMESTAMP", "filled"),
  column("endpoint_delete_time", "TIMESTAMP"),
];

const ENDPOINT_USAGE = [
  ...PLACE,
  text("request_id", "optional", "databricks_request_id"),
  text("served_entity_id", "required"),
  text("requester"),
  column("request_time", "TIMESTAMP", "filled"),
  column("status_code", "INT"),
  ...typed("BIGINT", "input_token_count", "output_token_count"),
];

export const REVIEW_SOURCES: readonly Omit<SourceSpec, "table">[] = [
  { ...OPTIONAL, name: "node_timeline", timeColumn: "start_time", columns: NODE_TIMELINE },
  { ...OPTIONAL, name: "job_runs", timeColumn: "period_start_time", columns: JOB_RUNS },
  { ...OPTIONAL, name: "served_entities", timeColumn: "change_time", columns: SERVED_ENTITIES },
  { ...OPTIONAL, name: "endpoint_usage", timeColumn: "request_time", columns: ENDPOINT_USAGE },
];
