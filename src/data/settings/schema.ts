import { z } from "zod";
import { Money, sum } from "../../base/values/money.js";
import { accessSettings } from "./access.js";
import { alertSettings } from "./alerts.js";
import { budgetSettings } from "./budgets.js";
import { catalogSettings } from "./catalog.js";
import { databricksSettings } from "./databricks.js";
import { directorySettings } from "./directory.js";
import { exportSettings } from "./export.js";
import { dayField, decimalField, integerField, textField } from "./fields.js";
import { financeSettings } from "./finance.js";
import { policiesSettings } from "./policies.js";
import { ruleSettings } from "./rules.js";
import { savingsSettings } from "./savings.js";
import { tagsSettings } from "./tags.js";
import { workloadSettings } from "./workloads.js";

export const SYSTEM_HISTORY = "system.query.history";
export const SYSTEM_PRICES = "system.billing.list_prices";

/** The numeric columns of query history. */
export const METRICS = [
  "total_task_duration_ms",
  "execution_duration_ms",
  "compilation_duration_ms",
  "total_duration_ms",
  "waiting_for_compute_duration_ms",
  "waiting_at_capacity_duration_ms",
  "result_fetch_duration_ms",
  "read_bytes",
  "read_rows",
  "read_files",
  "read_partitions",
  "read_io_cache_percent",
  "pruned_files",
  "pruned_files_bytes",
  "read_files_bytes",
  "produced_rows",
  "written_bytes",
  "written_rows",
  "written_files",
  "spilled_local_bytes",
  "shuffle_read_bytes",
] as const;

export const METHODS = ["daily", "timeline", "presence"] as const;
export type Method = (typeof METHODS)[number];

const scope = z.enum(["warehouses", "account"]);

const weights = z
  .strictObject(
    Object.fromEntries(
      METRICS.map((metric) => [metric, decimalField(18, 1).optional().describe(`The weight of ${metric}.`)]),
    ),
  )
  .transform((given, context): Record<string, string> => {
    // A metric that weighs nothing need not be in the source.
    const used = Object.entries(given).flatMap(([metric, weight]) =>
      weight === undefined || new Money(weight).isZero() ? [] : [[metric, weight] as const],
    );
    const total = sum(used.map(([, weight]) => weight));
    if (!total.eq(1)) {
      context.addIssue(`must sum to 1, but sum to ${total}. They replace the default weights as a whole`);
    }
    return Object.fromEntries(used);
  });

const sharedIdentity = z.strictObject({
  tag: textField.describe("The query tag that holds the user's address, or their id in the directory."),
  principals: z
    .array(textField)
    .min(1, "must list a principal")
    .describe("The identities on whose statements the tag counts."),
});

const allocation = z.strictObject({
  method: z
    .enum(METHODS)
    .default("daily")
    .describe(
      "daily goes by the day's work, timeline by each minute's, and presence by who keeps the warehouse awake. See docs/methods.md.",
    ),
  idle: z
    .enum(["shared", "separate"])
    .default("shared")
    .describe("shared charges idle time to the users. separate puts it on a row named (idle)."),
  weights: weights
    .prefault({
      total_task_duration_ms: "0.8",
      execution_duration_ms: "0.15",
      compilation_duration_ms: "0.05",
    })
    .describe("Numeric columns of query history. They must sum to 1, and replace the defaults as a whole."),
  auto_stop_minutes: integerField(0, 10_080)
    .default(10)
    .describe("Assumed where a warehouse's own is unknown. 0 means that it never stops."),
  shared_identities: z
    .union(
      [sharedIdentity, z.array(sharedIdentity).min(1, "must list a tag with its principals")],
      "must have a tag and its principals, or be a list of such",
    )
    .optional()
    .describe("Charge a shared identity's statements to the user that a query tag names."),
});

const discount = z
  .strictObject({
    sku: textField.default("*").describe("The SKUs that it covers. * and ? are wildcards."),
    percent: decimalField(6, 100).describe("The percentage off the list price."),
    from: dayField.optional().describe("The discount's first day."),
    to: dayField.optional().describe("The discount's last day."),
  })
  .refine(({ from, to }) => !from || !to || from <= to, "has its from date after its to date");

const pricing = z.strictObject({
  currency: textField
    .pipe(
      z
        .string()
        .toUpperCase()
        .regex(/^[A-Z]{3}$/, "must be a three-letter code such as USD"),
    )
    .optional()
    .describe(
      "The currency of prices and costs. Default: the store's, else the price table's only currency, else USD.",
    ),
  discounts: z.array(discount).default([]).describe("The first that matches wins."),
});

/** The settings that decide a day's figures. Each warehouse-day stores the ones it was computed with. */
export const rulesSchema = z.strictObject({
  // Stored only where it is not the default.
  scope: scope.optional(),
  allocation: allocation.prefault({}).describe("How a bill is split among users. See docs/allocation.md."),
  pricing: pricing.prefault({}).describe("How usage is priced."),
});
export type Rules = z.output<typeof rulesSchema>;

export const sharedIdentities = ({
  shared_identities = [],
}: Rules["allocation"]): z.output<typeof sharedIdentity>[] => [shared_identities].flat();

export const settingsSchema = rulesSchema.extend({
  scope: scope
    .default("warehouses")
    .describe(
      "warehouses charges the SQL warehouses. account charges the whole bill: see docs/whole-bill.md.",
    ),
  engine: z
    .enum(["duckdb", "databricks"])
    .default("duckdb")
    .describe(
      "duckdb reads exported files and keeps the results in one file. databricks does both on a SQL warehouse.",
    ),
  db: textField.default("chargeback.duckdb").describe("The embedded store's file."),
  source: textField.default("exports").describe("The folder of exported system tables."),
  lookback_days: integerField(0, 3660)
    .default(3)
    .describe("Every run redoes this many days before today, for late statements."),
  batch_days: integerField(1, 366)
    .optional()
    .describe("Days computed at once. Default: up to 31. It never changes a result."),
  sources: z
    .strictObject({
      usage: textField.default("system.billing.usage").describe("What was billed."),
      prices: textField.default(SYSTEM_PRICES).describe("List prices, or those of a contract."),
      history: textField.default(SYSTEM_HISTORY).describe("Who ran which statement."),
      events: textField
        .default("system.compute.warehouse_events")
        .describe("When warehouses ran. Without it, idle time is estimated."),
      warehouses: textField
        .default("system.compute.warehouses")
        .describe("The warehouses' names and auto-stop times."),
      cloud_cost: textField
        .default("system.billing.cloud_infra_cost")
        .describe("What the machines cost. It may be an AWS, Azure, Google Cloud or FOCUS export."),
      clusters: textField
        .default("system.compute.clusters")
        .describe("The clusters' names, owners and settings."),
      commands: textField.default("system.access.audit").describe("Who ran notebook cells on which cluster."),
      task_runs: textField
        .default("system.lakeflow.job_task_run_timeline")
        .describe("Which jobs ran on shared clusters."),
      jobs: textField.default("system.lakeflow.jobs").describe("The jobs' names, and whom they run as."),
      pipelines: textField.default("system.lakeflow.pipelines").describe("The pipelines' names and owners."),
      workspaces: textField.default("system.access.workspaces_latest").describe("The workspaces' names."),
      node_timeline: textField
        .default("system.compute.node_timeline")
        .describe("CPU and memory by the minute, for savings."),
      job_runs: textField
        .default("system.lakeflow.job_run_timeline")
        .describe("How job runs ended, for savings."),
      served_entities: textField
        .default("system.serving.served_entities")
        .describe("What each endpoint serves, for savings."),
      endpoint_usage: textField
        .default("system.serving.endpoint_usage")
        .describe("The requests to endpoints, for savings."),
    })
    .prefault({})
    .describe("Tables or views to read in place of the system tables."),
  finance: financeSettings.prefault({}).describe("What statements add to usage. See docs/finance.md."),
  databricks: databricksSettings
    .prefault({})
    .describe('The workspace, for "pull" and engine: databricks. See docs/databricks.md.'),
  directory: directorySettings
    .prefault({})
    .describe("Who belongs to which department. See docs/directory.md."),
  rules: ruleSettings.default([]).describe("Who pays for what, ahead of tags and people. See docs/rules.md."),
  workloads: workloadSettings.prefault({}).describe("What the cost was for. See docs/workloads.md."),
  tags: tagsSettings.prefault({}).describe("Rules for resources' tags. See docs/governance.md."),
  policies: policiesSettings
    .prefault({})
    .describe("Where cluster policies are read. See docs/governance.md."),
  catalog: catalogSettings
    .prefault({})
    .describe("How the tables are described to a data catalog. See docs/catalog.md."),
  budgets: budgetSettings.prefault({}).describe("Where budgets are read. See docs/budgets.md."),
  alerts: alertSettings
    .prefault({})
    .describe('When and where "budgets check" sends alerts. See docs/alerts.md.'),
  export: exportSettings
    .prefault({})
    .describe('What "export focus" cannot learn from the system tables. See docs/exports.md.'),
  savings: savingsSettings.prefault({}).describe("The thresholds of the findings. See docs/savings.md."),
  access: accessSettings.optional().describe("Who may see which rows on Databricks. See docs/access.md."),
});

export type Settings = z.output<typeof settingsSchema>;

export interface LoadedSettings {
  readonly settings: Settings;
  /** The folder that paths in the settings file are relative to. */
  readonly folder: string;
  /** The file, line and name of a key, for a message. Absent where there is no settings file. */
  readonly placeOf?: (keys: readonly PropertyKey[]) => string;
}
