import type { Table } from "../../engines/engine.js";
import { CENTS, column } from "./columns.js";

export const SCHEMA_VERSION: Table = {
  name: "schema_version",
  description: "The number of the last migration applied. One row.",
  key: [],
  columns: [column("version", "INT", "The migration's number.")],
};

export const CHECKPOINT: Table = {
  name: "checkpoint",
  description: "How far the job has come. One row, which may be set with plain SQL.",
  key: [],
  columns: [column("last_processed_date", "DATE", "The next run computes every day after this one.")],
};

export const COMPUTED_RANGE: Table = {
  name: "computed_range",
  description: "The days that runs have covered, billed or not. Only these are watched for corrections.",
  key: [],
  columns: [
    column("first_day", "DATE", "The first day covered."),
    column("last_day", "DATE", "The last day covered."),
  ],
};

export const RUN_LOG: Table = {
  name: "run_log",
  description: "One row for each run, and for each other command that restates or freezes figures.",
  key: ["run_id"],
  columns: [
    column("run_id", "STRING", "A random id."),
    column("command", "STRING", "The command, such as run or reset."),
    column("started_at", "TIMESTAMP", "When it started, UTC."),
    column("finished_at", "TIMESTAMP", "When it ended; NULL while it runs, or if it was killed."),
    column("status", "STRING", "started, succeeded or failed."),
    column("message", "STRING", "What it did, or why it failed."),
    column("product_version", "STRING", "The version of warehouse-chargeback that ran."),
  ],
};

const DAYS = [
  column("first_day", "DATE", "The first day concerned."),
  column("last_day", "DATE", "The last."),
];
const RESOURCE = [
  column("account_id", "STRING", "The Databricks account; NULL where all are concerned."),
  column("workspace_id", "STRING", "The workspace; NULL where all are concerned."),
  column(
    "resource_id",
    "STRING",
    "The warehouse, or a product as in product:JOBS; NULL where all are concerned.",
  ),
];

export const DOUBT: Table = {
  name: "doubt",
  description:
    "Where the sources cannot support the figures. Each run renews it; a sound account has no row.",
  key: [],
  columns: [
    column(
      "kind",
      "STRING",
      "missing_usage, partial_day, kept, missing_cloud_cost, unplaced_cloud_cost, gap, missing_history, mixed_settings, missing_labels, unknown_unit, unpriced, other_currency, other_unit or implausible.",
    ),
    ...DAYS,
    ...RESOURCE,
    column("amount", CENTS, "The money in doubt, in the currency of the store; NULL where it is unknown."),
    column("message", "STRING", "What is wrong, and the step that mends it."),
  ],
};

export const RUN_NOTE: Table = {
  name: "run_note",
  description:
    "What runs and resets leave for later runs, since the sources may be gone by then. Read doubt instead.",
  key: [],
  columns: [
    column("kind", "STRING", "What is noted, such as days to redo, or a bill that waits for its sources."),
    ...DAYS,
    ...RESOURCE,
    column("quantity", "DECIMAL(38,6)", "How much usage is concerned, where the kind has any."),
    column("detail", "STRING", "A table, file, unit or currency, or what a bill waits for."),
    column("amount", "DECIMAL(38,6)", "The money concerned, where the kind has any."),
  ],
};

export const SOURCE_DAY: Table = {
  name: "source_day",
  description: "What each source held of each day and bill, by which a run tells what has changed.",
  key: ["source", "day", "account_id", "workspace_id", "bill_id"],
  columns: [
    column("source", "STRING", "The source, as under sources in the settings."),
    column("day", "DATE", "The UTC day of its rows, or on which a price or a setting changed."),
    column("account_id", "STRING", "The Databricks account, or (unknown)."),
    column("workspace_id", "STRING", "The workspace, or (unknown)."),
    column(
      "bill_id",
      "STRING",
      "A warehouse, or a product as in product:JOBS; empty where the rows name neither.",
    ),
    column(
      "row_count",
      "BIGINT",
      "How many rows it held when it last had any; NULL if they were not counted.",
    ),
    column(
      "digest",
      "STRING",
      "Changes with any row that bears on the day; empty where the source holds none.",
    ),
    column("last_work_time", "TIMESTAMP", "When the last statement or command that took work started."),
  ],
};
