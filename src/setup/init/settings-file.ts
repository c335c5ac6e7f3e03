import { isDeepStrictEqual } from "node:util";
import { stringify } from "yaml";
import { databricksSettings } from "../../data/settings/databricks.js";
import { SCHEMA_COMMENT } from "../../data/settings/json-schema.js";
import type { Settings } from "../../data/settings/schema.js";

const text = (value: string): string => stringify(value, { lineWidth: 0, blockQuote: false }).trim();

const entries = (values: Readonly<Record<string, string>>, indent: string): string =>
  Object.entries(values)
    .map(([key, value]) => `${indent}${key}: ${value}`)
    .join("\n");

/** Examples stand in for what is not known. */
function databricksLines(
  { host, warehouse_id, catalog, schema }: Settings["databricks"],
  inUse: boolean,
): string {
  const line = (key: string, held: string | undefined, example = ""): string =>
    inUse && held ? `  ${key}: ${text(held)}` : `#   ${key}: ${held ?? example}`;
  return [
    inUse ? "databricks:" : "# databricks:",
    line("host", host, "https://example.cloud.databricks.com"),
    line("warehouse_id", warehouse_id, "0123456789abcdef"),
    line("catalog", catalog),
    line("schema", schema),
  ].join("\n");
}

/** The defaults, with the engine, paths and workspace of `settings`. Notes start with ## and examples with #. */
export function settingsText(settings: Settings): string {
  const { allocation, databricks, alerts } = settings;
  const remote = settings.engine === "databricks";
  const named = !isDeepStrictEqual(databricks, databricksSettings.parse({}));
  // The job gets no environment variables.
  const secret = (env: string, key: string): string =>
    remote ? `{ scope: chargeback, key: ${key} }` : `{ env: ${env} }`;
  return `${SCHEMA_COMMENT}
## Settings of warehouse-chargeback. Every key is optional; docs/settings.md describes them all.
## Below, lines with a single # are examples: remove the # to use one. Paths start from this file's folder.

## duckdb reads exported files and keeps the results in one file. databricks does both on a SQL warehouse.
engine: ${settings.engine}
source: ${text(settings.source)}
db: ${text(settings.db)}

## warehouses charges the SQL warehouses. account charges the whole bill: jobs, clusters, serving and the rest.
## After a change, pull again; or delete export-sources.sql, run init again and export with the new queries.
scope: ${settings.scope}

## Each run redoes this many days before today, because usage and history arrive late.
lookback_days: ${settings.lookback_days}

allocation:
  ## daily shares a day's bill by the work done that day. timeline follows the bill minute by minute.
  ## presence splits each minute equally among those who keep the warehouse awake. docs/methods.md compares them.
  method: ${allocation.method}
  ## shared charges idle time to the users. separate puts it on a row named (idle).
  idle: ${allocation.idle}
  ## Numeric columns of query history. They must sum to 1.
  weights:
${entries(allocation.weights, "    ")}
  ## Assumed where the warehouse's own is unknown.
  auto_stop_minutes: ${allocation.auto_stop_minutes}
  ## Charge the statements of a shared identity to the user that a query tag names.
  # shared_identities: { tag: end_user, principals: [bi-service@example.com] }

pricing:
  ## By default the price table's only currency, else USD.
  # currency: USD
  ## The first match wins. from and to are optional.
  # discounts:
  #   - { sku: "*SQL*", percent: 10, from: 2026-01-01, to: 2026-12-31 }

## Other tables of the same shape may stand in: contract prices, a shared copy, a view.
## cloud_cost may also name a table of AWS, Azure, Google or FOCUS costs. From clusters on, they serve scope: account or savings.
# sources:
${entries(settings.sources, "#   ")}

## For "pull" and for engine: databricks. Credentials never stand in this file.
${databricksLines(databricks, named)}

## Where "users sync" finds each user's department, and who pays for cost without a user.
# directory:
#   okta:
#     url: https://example.okta.com
#     token: ${secret("OKTA_API_TOKEN", "okta-token")}
#     entities: { department: department }
#   owners:
#     - { warehouse: 0123456789abcdef, entities: { department: Platform } }

## Who pays for what, ahead of owners, tags and each user's own department. The first match wins.
## "rules check" shows what each would take. After naming a new tag, pull or export again.
# rules:
#   - name: dbt by its tag
#     when: { user: dbt-prod }
#     charge: { department: { query_tag: department } }
#   - name: Finance's jobs
#     when: { user: etl-prod, workload: "job:finance_*" }
#     charge: { department: Finance }

## Query tags to keep with each workload, beside those that rules name.
# workloads:
#   query_tags: [project]

## What "budgets import" reads when it is given no file.
# budgets:
#   file: budgets.csv

## What statements add to usage, and the accounts of "journal".
# finance:
#   spread: [idle, unattributed, unassigned]
#   markup_percent: 5
#   accounts: { debit: "6100", credit: "2400" }

## When and where "budgets check" sends alerts. Thresholds are percentages of a limit.
# alerts:
#   thresholds: [${alerts.thresholds.join(", ")}]
#   channels:
#     finance: { type: slack, url: ${secret("SLACK_WEBHOOK_URL", "slack-url")} }

## Which groups may see which rows on Databricks. "access" turns this into views and grants.
# access:
#   rules:
#     - { group: finance, sees: all }
#     - { group: sales-leads, sees: department=Sales }
`;
}
