// A shared cluster is split as a warehouse is under presence, with commands and job tasks for statements.
import { normalUserName } from "../../base/names/user-name.js";
import { dayBounds, spanOf, timeBounds } from "../../base/sql/bounds.js";
import { date, identifier, numeric, raw, scratch, sql, sqlFile } from "../../base/sql/sql.js";
import { addDays, type DayRange } from "../../base/values/day.js";
import { HISTORY_COLUMNS } from "../../data/sources/specs.js";
import { type Batch, measureBatch } from "./batch.js";
import { readExtents } from "./bills.js";
import type { Inputs } from "./inputs.js";
import { withOwnScratch } from "./own-scratch.js";
import { chargeBatch } from "./split.js";

/** Auto-termination goes up to 10,000 minutes, and a cell is logged only when it ends. */
const DAYS_BEFORE = 8;
const DAYS_AFTER = 366;
const FILLED = [
  "account_id",
  "workspace_id",
  "warehouse_id",
  "executed_by",
  "job_id",
  "notebook_id",
  "start_time",
  "end_time",
];

const step = (name: string): string => `charge/allocation/products/${name}`;

/** Files that are gone may be remembered. */
export const mayHaveCommands = ({ accountDays, found, historyFiles }: Inputs): boolean =>
  Boolean(accountDays && (historyFiles || found.includes("commands") || found.includes("task_runs")));

const reachOf = ({ from, to }: DayRange): DayRange => ({
  from: addDays(from, -DAYS_BEFORE),
  to: addDays(to, DAYS_AFTER),
});

/** Names the changes of clusters, jobs and pipelines `descriptions`. */
export function defineDescriptions({ engine, sources }: Inputs, range: DayRange): Promise<void> {
  const bindings = {
    ...sources,
    ...timeBounds(spanOf(reachOf(range))),
    owner: normalUserName(raw("owner_name")),
  };
  return engine.define("descriptions", sqlFile(step("descriptions"), bindings));
}

/** Stages `commands`: all that can bear on the shared clusters which are billed within the range. */
export async function stageCommands(inputs: Inputs, range: DayRange): Promise<void> {
  const reach = reachOf(range);
  const bindings = {
    ...inputs.sources,
    ...dayBounds(range),
    ...timeBounds(spanOf(reach)),
    first_date: date(reach.from),
    last_date: date(reach.to),
    sender: normalUserName(raw("user_name")),
  };
  const blanks = HISTORY_COLUMNS.filter((name) => !FILLED.includes(name)).map((name) => ({
    name: identifier(name),
  }));
  await defineDescriptions(inputs, range);
  await inputs.engine.stage("commands", sqlFile(step("commands"), bindings, { blanks }));
}

/** Splits the staged `measured_parts` that are shared clusters. Gives nothing where no command is near them. */
export async function chargeClusters(batch: Batch): Promise<Batch | undefined> {
  const { rules, range, bindings } = batch;
  if (!mayHaveCommands(batch)) return undefined;
  await stageCommands(batch, range);
  const [any] = await batch.engine.query(sql`SELECT warehouse_id FROM ${scratch("commands")} LIMIT 1`);
  if (!any) return undefined;

  const engine = withOwnScratch(batch.engine, "cluster_");
  const { idle, auto_stop_minutes } = rules.allocation;
  const assumed = { ...bindings, auto_stop_minutes: numeric(auto_stop_minutes) };
  await engine.stage("bills", sqlFile(step("5_cluster_bills"), assumed));
  await engine.stage("usage", sqlFile(step("5_cluster_usage")));
  await engine.define("cluster_spans", sqlFile(step("5_no_events")));
  const allocation = {
    method: "presence",
    idle,
    auto_stop_minutes,
    weights: { execution_duration_ms: "1" },
  } as const;
  const sources = { ...batch.sources, history: scratch("commands") };
  const extents = await readExtents(engine);
  const clusters = await measureBatch(
    { ...batch, engine, sources, extents, rules: { ...rules, allocation } },
    range,
  );
  await chargeBatch(clusters, "presence");
  return clusters;
}
