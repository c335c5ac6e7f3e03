// The Databricks SQL that exports each source, made from the same specs that read the files back.

import { addDays, type Day, type DayRange } from "../../base/values/day.js";
import { printable } from "../../base/values/format.js";
import { isQueryTag, nameInFile } from "../../data/sources/flat-keys.js";
import type { SourceColumn, SourceName, SourceSpec } from "../../data/sources/source.js";
import { isAccountWide, isOfChanges } from "../../data/sources/specs.js";

/** Events tell the state of a warehouse until its next one, so the last before the period is needed too. */
const EVENT_DAYS_BEFORE = 90;

/** The column that tells on which day a billing row arrived. */
const ARRIVAL = "ingestion_date";
const USUAL_DELAY_DAYS = 2;

/** One end of the period, as SQL. */
interface Edge {
  readonly words: string;
  readonly date: string;
  /** The start of the day that lies `shift` days after it. */
  readonly midnight: (shift: number) => string;
}

const NOTES: Readonly<Record<SourceName, string>> = {
  usage: "Required. What was billed, corrections included.",
  prices: "Required. All price periods. For billing.account_prices, leave out effective_price.",
  history: "Required. Who ran what. It covers one region: run it in a workspace of each of yours.",
  events: "Optional, also per region. With it, idle time is measured instead of estimated.",
  warehouses: "Optional, also per region. The warehouses' names and auto-stop times.",
  cloud_cost:
    "Optional. Most accounts lack this table: skip it then, or add the cloud's own export to the folder.",
  clusters: "Optional, per region. The clusters' names, owners and auto-termination.",
  commands: "Optional, per region. Who ran notebook cells on which cluster, without their text.",
  task_runs: "Optional, per region. Which jobs ran on shared clusters.",
  jobs: "Optional, per region. The jobs' names, and whom they run as.",
  pipelines: "Optional, per region. The pipelines' names and owners.",
  workspaces: "Optional. The workspaces' names.",
  node_timeline: "Optional, per region, and large. CPU and memory by the minute, for savings.",
  job_runs: "Optional, per region. How job runs ended, for savings.",
  served_entities: "Optional, per region. What each endpoint serves, for savings.",
  endpoint_usage: "Optional, per region, and large. The requests to endpoints, for savings.",
};

/** What a SQL editor may take for an escape, a parameter or a statement's end is written by its code. */
function keyText(key: string): string {
  const parts = key
    .split(/(['\\$;{}]|[^ -~\P{ASCII}])/u)
    .flatMap((part, n) => (n % 2 ? `chr(${part.charCodeAt(0)})` : part ? `'${part}'` : []));
  return parts.length > 1 ? `concat(${parts.join(", ")})` : parts.join("");
}

function selected(column: SourceColumn): string {
  const { name, path, mapKey, json } = column;
  const field = path.join(".");
  if (json) return `to_json(${field}) AS ${field}`;
  // Other keys may hold personal data, or users' code.
  if (mapKey !== undefined)
    return `${field}[${keyText(mapKey)}] AS ${isQueryTag(column) ? nameInFile(column) : name}`;
  return field === name ? name : `${field} AS ${name}`;
}

function edgeAt(day: Day): Edge {
  return {
    words: day,
    date: `DATE '${day}'`,
    midnight: (shift) => `TIMESTAMP '${addDays(day, shift)} 00:00:00'`,
  };
}

function rollingEdge(words: string, date: string): Edge {
  return {
    words,
    date,
    midnight: (shift) => `CAST(${date} ${shift < 0 ? "-" : "+"} ${Math.abs(shift)} AS TIMESTAMP)`,
  };
}

/** A week's grace, so that monthly exports see a month's last days once more after their bill is whole. */
const ROLLING_START = rollingEdge(
  "the first of last month (in a month's first week, of the month before)",
  "CAST(date_trunc('MONTH', current_date - 7 - INTERVAL 1 MONTH) AS DATE)",
);
const ROLLING_END = rollingEdge("yesterday", "current_date - 1");

const ofWarehouses = (spec: SourceSpec): string[] =>
  spec.columns
    .filter(({ name, notNull }) => name === "warehouse_id" && !notNull && !isAccountWide(spec))
    .map(({ path }) => `${path.join(".")} IS NOT NULL`);

const ofKinds = ({ only = {} }: SourceSpec): string[] =>
  Object.entries(only).map(([column, values]) => `${column} IN ('${values.join("', '")}')`);

/** Whole days, since a correction without the row that it corrects would pass for that day's bill. */
function billedDays(spec: SourceSpec, from: Edge, to: Edge): string {
  const day = spec.timeColumn;
  const within = `${day} BETWEEN ${from.date} AND ${to.date}`;
  if (from !== ROLLING_START || !spec.columns.some(({ name }) => name === ARRIVAL)) return within;
  const late = [
    ...ofWarehouses(spec),
    `${ARRIVAL} >= ${from.date}`,
    `${ARRIVAL} > ${day} + ${USUAL_DELAY_DAYS}`,
  ];
  return `(${within}
    -- Earlier days that were corrected, or billed late, during the period.
    OR ${day} IN (
      SELECT ${day} FROM ${printable(spec.table)}
      WHERE ${late.join("\n        AND ")}))`;
}

function period(spec: SourceSpec, from: Edge, to: Edge): string[] {
  const { name, timeColumn } = spec;
  const next = to.midnight(1);
  if (name === "history") {
    // The day before shows who kept a warehouse awake into the first day.
    const since = from.midnight(-1);
    return [
      `(end_time >= ${since}\n    OR start_time >= ${since})`,
      `(start_time < ${next} OR end_time < ${next})`,
    ];
  }
  if (name === "events")
    return [`${timeColumn} >= ${from.midnight(-EVENT_DAYS_BEFORE)}`, `${timeColumn} < ${next}`];
  if (name === "usage" || name === "cloud_cost") return [billedDays(spec, from, to)];
  // These get a row only when something changes, and are needed whole.
  if (isOfChanges(spec)) return [];
  // A command is logged when it ends, which may be on the next day.
  if (name === "commands") return [`${timeColumn} BETWEEN ${from.date} - 1 AND ${to.date} + 1`];
  return [`${timeColumn} >= ${from.midnight(-1)}`, `${timeColumn} < ${next}`];
}

function query(spec: SourceSpec, from: Edge, to: Edge): string {
  const where = [...ofWarehouses(spec), ...ofKinds(spec), ...period(spec, from, to)];
  const lines = [
    `-- ${spec.name}: ${NOTES[spec.name]}`,
    `SELECT\n  ${[...new Set(spec.columns.filter(({ isAdded }) => !isAdded).map(selected))].join(",\n  ")}`,
    `FROM ${printable(spec.table)}`,
    ...(where.length ? [`WHERE ${where.join("\n  AND ")}`] : []),
  ];
  return `${lines.join("\n")};\n`;
}

/** An end that `fixed` leaves out moves with the day on which the queries are run. */
export function exportQueries(specs: readonly SourceSpec[], fixed: Partial<DayRange>): string {
  const from = fixed.from ? edgeAt(fixed.from) : ROLLING_START;
  const to = fixed.to ? edgeAt(fixed.to) : ROLLING_END;
  const routine = fixed.to
    ? ""
    : "-- The dates move with the day, so run the same queries every week or month, and keep the earlier files.\n";
  return `-- Exports what warehouse-chargeback reads. The text of statements and commands is not among it.
-- Period: ${from.words} to ${to.words}.
${routine}--
-- Run each query in the Databricks SQL editor with its row limit (LIMIT 1000) turned off, and download
-- the result as CSV. Any file name will do, and a table may come in several files, which may overlap.
-- Do not save the files from Excel: it rounds long ids.
-- Where a table lacks a column that docs/files.md lists as optional, such as query_tags, take it out of the query.
-- Keep the columns' names: that of a query tag says which key it holds.
-- For millions of statements, "chargeback pull" fetches the same as Parquet.

SET TIME ZONE 'UTC';

${specs.map((spec) => query(spec, from, to)).join("\n")}`;
}
