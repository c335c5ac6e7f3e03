// What the cost was for.
import type { DescribedColumn, Table } from "../../engines/engine.js";
import { costWorkloadDay } from "../views/workloads.js";
import { column, type View } from "./columns.js";
import { COST_DAY } from "./resources.js";

const ofCost = (...names: readonly string[]): DescribedColumn[] =>
  names.flatMap((name) => COST_DAY.columns.filter((known) => known.name === name));

/** What tells one row of cost_day from another, and its cloud, name and currency. */
export const COST_ROW: readonly DescribedColumn[] = [
  ...ofCost("billing_date", "account_id", "workspace_id"),
  column("warehouse_id", "STRING", "The warehouse of a row of cost_agg_day; NULL beyond them."),
  ...ofCost(
    "cloud",
    "product",
    "resource_type",
    "resource_id",
    "resource_name",
    "user_name",
    "basis",
    "currency_code",
  ),
];

const WORKLOAD_TYPE = column(
  "workload_type",
  "STRING",
  "dbt_model, airflow_task, dashboard, job, notebook, genie_space, alert or application for queries; job or notebook on a shared cluster; catalog, schema or table for storage; else the resource_type.",
);
const WORKLOAD_ID = column(
  "workload_id",
  "STRING",
  "Its id. That of a dbt model or an application is its name, and that of an Airflow task is dag.task.",
);
export const WORKLOAD_NAME_COLUMN = column(
  "workload_name",
  "STRING",
  "Its name on that day; NULL if unknown.",
);

export const ORIGIN: readonly DescribedColumn[] = [
  column("origin_type", "STRING", "As in cost_origin_day; NULL beyond the warehouses and on adopted rows."),
  column("origin_id", "STRING", "As in cost_origin_day."),
];

export const LABELS: readonly DescribedColumn[] = [
  column(
    "application",
    "STRING",
    "The client application of its queries. For those of a dashboard, job or notebook it is kept only once a rule goes by applications.",
  ),
  column(
    "tags",
    "STRING",
    "The custom tags of its usage, and where they lack a key its job's or pipeline's, as JSON.",
  ),
  column("query_tags", "STRING", "Its query tags, as JSON: those that a rule or workloads.query_tags names."),
];

export const WORKLOAD: readonly DescribedColumn[] = [WORKLOAD_TYPE, WORKLOAD_ID];
const JOB_TAGS = column("job_tags", "STRING", "The tags of its job or pipeline alone, as JSON.");
const FIGURES = [
  ...ofCost("dbu", "dbu_cost", "cloud_cost"),
  column(
    "statement_count",
    "BIGINT",
    "Its statements, commands or tasks that ended on this day; NULL where none are counted.",
  ),
  column(
    "task_duration_ms",
    "BIGINT",
    "Their task time, or on a shared cluster their duration; NULL where it is not read.",
  ),
];

export const WORKLOAD_DAY: Table = {
  name: "workload_day",
  description:
    "The workloads of the bills that runs have split by them. Read the view cost_workload_day instead, which has every day, and all names and tags.",
  key: [],
  clusterBy: ["billing_date"],
  columns: [
    ...COST_ROW,
    ...ORIGIN,
    ...WORKLOAD,
    ...LABELS,
    JOB_TAGS,
    ...FIGURES.map((one) => (one.type === "BIGINT" ? one : { ...one, type: "DECIMAL(18,2)" as const })),
  ],
};

export const WORKLOAD_NAME: Table = {
  name: "workload_name",
  description: "The names of jobs, dashboards, alerts, Genie spaces and other workloads, from each day on.",
  key: [],
  columns: [
    WORKLOAD_TYPE,
    column("workload_id", "STRING", "Its id."),
    column("workspace_id", "STRING", "Its workspace; NULL for a name that holds in any."),
    column("workload_name", "STRING", "Its name."),
    column("start_date", "DATE", "The first day. The earliest name also covers the days before it."),
    column("source", "STRING", "Who said so: file, workspace or jobs."),
  ],
};

export const COST_WORKLOAD_DAY: View = {
  name: "cost_workload_day",
  description:
    "Each row of cost_day split by what the work was for, and by its labels. The parts add up to the row.",
  columns: [...COST_ROW, ...ORIGIN, ...WORKLOAD, WORKLOAD_NAME_COLUMN, ...LABELS, JOB_TAGS, ...FIGURES],
  query: () => costWorkloadDay(),
};

export const WORKLOAD_TABLES: readonly Table[] = [WORKLOAD_DAY, WORKLOAD_NAME];
