// What a run reads besides under `scope: account`.
import type { SourceColumn, SourceSpec } from "../source.js";
import { CHANGE, column, GAUGE, keyword, list, PLACE, tagMap, text, texts } from "./columns.js";

export const CUSTOM_TAGS = tagMap("custom_tags");

const RESOURCES = [
  ...["cluster_id", "instance_pool_id", "job_id", "job_run_id", "job_name", "run_name"],
  ...[
    "notebook_id",
    "notebook_path",
    "dlt_pipeline_id",
    "endpoint_id",
    "endpoint_name",
    "app_id",
    "app_name",
  ],
  ...["metastore_id", "catalog_id", "schema_id", "table_id", "database_instance_id", "project_id"],
  ...["agent_bricks_id", "supervisor_agent_id", "ai_runtime_workload_id"],
];

export const ACCOUNT_COLUMNS = {
  usage: [
    ...texts(RESOURCES, "usage_metadata"),
    text("gateway_id", "optional", "usage_metadata.ai_gateway.endpoint_id"),
    text("gateway_name", "optional", "usage_metadata.ai_gateway.endpoint_name"),
    ...texts(["run_as", "run_by", "owned_by", "created_by"], "identity_metadata"),
    CUSTOM_TAGS,
  ],
  cloud_cost: texts(["cluster_id", "instance_pool_id"], "usage_metadata"),
};

const CLUSTERS = [
  ...PLACE,
  text("cluster_id", "filled"),
  ...texts(["cluster_name", "owned_by"]),
  keyword("cluster_source"),
  column("auto_termination_minutes", "INT"),
  ...CHANGE,
];

/** The map also holds the command's text, so it is read key by key. */
const parameter = (name: string, mapKey: string): SourceColumn => ({
  ...text(name, "optional", "request_params"),
  mapKey,
});

const COMMAND_EVENTS = { service_name: ["notebook", "jobs"], action_name: ["runCommand", "submitCommand"] };

const COMMANDS = [
  ...PLACE,
  text("event_id"),
  column("event_date", "DATE", "filled"),
  column("event_time", "TIMESTAMP", "filled"),
  ...Object.entries(COMMAND_EVENTS).map(([name, spelling]) => ({ ...text(name, "filled"), spelling })),
  text("user_name", "required", "user_identity.email"),
  parameter("cluster_id", "clusterId"),
  parameter("command_id", "commandId"),
  parameter("notebook_id", "notebookId"),
  parameter("job_id", "jobId"),
  parameter("run_id", "runId"),
  parameter("status", "status"),
  { ...parameter("execution_seconds", "executionTime"), type: GAUGE } as const,
];

/** Both timelines have a row for each hour of a run, and only the last has its result. */
export const RUN_PERIODS = [
  ...PLACE,
  text("job_id", "required"),
  text("run_id", "required"),
  column("period_start_time", "TIMESTAMP", "filled"),
  column("period_end_time", "TIMESTAMP", "required"),
  keyword("result_state"),
];

const TASK_RUNS = [...RUN_PERIODS, ...texts(["job_run_id", "task_key"]), list("compute_ids", "required")];

const JOBS = [
  ...PLACE,
  text("job_id", "filled"),
  text("job_name", "optional", "name"),
  ...texts(["run_as", "run_as_user_name", "creator_id", "creator_user_name"]),
  tagMap("tags"),
  ...CHANGE,
];

const PIPELINES = [
  ...PLACE,
  text("pipeline_id", "filled"),
  text("pipeline_name", "optional", "name"),
  ...texts(["run_as", "created_by"]),
  tagMap("tags"),
  ...CHANGE,
];

const WORKSPACES = [
  text("account_id"),
  text("workspace_id", "filled"),
  text("workspace_name", "required"),
  column("create_time", "TIMESTAMP"),
];

export const OPTIONAL = { required: false, mayBeDenied: true } as const;

export const ACCOUNT_SOURCES: readonly Omit<SourceSpec, "table">[] = [
  { ...OPTIONAL, name: "clusters", timeColumn: "change_time", columns: CLUSTERS },
  {
    ...OPTIONAL,
    name: "commands",
    timeColumn: "event_date",
    columns: COMMANDS,
    only: COMMAND_EVENTS,
  },
  { ...OPTIONAL, name: "task_runs", timeColumn: "period_start_time", columns: TASK_RUNS },
  { ...OPTIONAL, name: "jobs", timeColumn: "change_time", columns: JOBS },
  { ...OPTIONAL, name: "pipelines", timeColumn: "change_time", columns: PIPELINES },
  { ...OPTIONAL, name: "workspaces", timeColumn: "create_time", columns: WORKSPACES },
];
