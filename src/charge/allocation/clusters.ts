// A shared cluster is split as a warehouse is under presence, with commands and job tasks for statements.
import { normalUserName, quickUserName } from "../../base/names/user-name.js";
import { dayBounds, spanOf, timeBounds } from "../../base/sql/bounds.js";
import { date, identifier, numeric, raw, type Sql, scratch, sql, sqlFile } from "../../base/sql/sql.js";
import { addDays, type DayRange } from "../../base/values/day.js";
import { perform, type Step, withPrefix } from "../../data/engines/steps.js";
import { HISTORY_COLUMNS } from "../../data/sources/specs.js";
import { type Batch, batchOf } from "./batch.js";
import { EXTENTS, type Extent } from "./bills.js";
import type { Inputs } from "./inputs.js";
import { billStep } from "./measure.js";
import { chargeSteps, measureSteps } from "./pipeline.js";
import { type Detail, scanSteps } from "./statements.js";

/** Auto-termination goes up to 10,000 minutes, and a cell is logged only when it ends. */
const DAYS_BEFORE = 8;
const DAYS_AFTER = 366;
/** How long after it was submitted a cell may start. */
const DAYS_QUEUED = 2;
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
export const mayHaveCommands = ({ accountDays, found, files }: Inputs): boolean =>
  Boolean(accountDays && (files || found.includes("commands") || found.includes("task_runs")));

const reachOf = ({ from, to }: DayRange): DayRange => ({
  from: addDays(from, -DAYS_BEFORE),
  to: addDays(to, DAYS_AFTER),
});

function descriptionsOf({ sources }: Inputs, range: DayRange): Sql {
  const bindings = {
    ...sources,
    ...timeBounds(spanOf(reachOf(range))),
    owner: normalUserName(raw("owner_name")),
  };
  return sqlFile(step("descriptions"), bindings);
}

/** Names the changes of clusters, jobs and pipelines `descriptions`, and stages the `commands` that can bear on the range. */
export async function stageCommands(inputs: Inputs, range: DayRange): Promise<void> {
  const reach = reachOf(range);
  const bindings = {
    ...inputs.sources,
    ...dayBounds(range),
    ...timeBounds(spanOf(reach)),
    first_date: date(reach.from),
    last_date: date(reach.to),
    latest_start_ms: numeric(spanOf({ ...range, to: addDays(range.to, DAYS_QUEUED) }).until),
    sender: quickUserName(raw("user_name")),
  };
  const blanks = HISTORY_COLUMNS.filter((name) => !FILLED.includes(name)).map((name) => ({
    name: identifier(name),
  }));
  await inputs.engine.define("descriptions", descriptionsOf(inputs, range));
  if (mayHaveCommands(inputs))
    await inputs.engine.stage("commands", sqlFile(step("commands"), bindings, { blanks }));
}

/** The pass over the shared clusters, whose scratch relations have the prefix `cluster_`. */
export interface ClusterPass {
  readonly batch: Batch;
  /** Makes a query read this pass's relations in place of the warehouses'. */
  readonly own: (query: Sql) => Sql;
}

/** Splits the staged `measured_parts` that are shared clusters. Gives nothing where no command is near them. */
export async function chargeClusters(products: Batch, detail?: Detail): Promise<ClusterPass | undefined> {
  const { engine, rules, range, bindings } = products;
  if (!mayHaveCommands(products)) return undefined;
  const [any] = await engine.query(sql`SELECT warehouse_id FROM ${scratch("commands")} LIMIT 1`);
  if (!any) return undefined;

  const all: Step[] = [];
  const own = (query: Sql): Sql => withPrefix("cluster_", all, query);
  const performOwn = (steps: readonly Step[]): Promise<void> => {
    all.push(...steps);
    return perform(
      engine,
      steps.map(([how, name, query]) => [how, `cluster_${name}`, own(query)]),
    );
  };
  const { idle, auto_stop_minutes } = rules.allocation;
  await performOwn([
    [
      "stage",
      "bills",
      sqlFile(step("5_cluster_bills"), { ...bindings, auto_stop_minutes: numeric(auto_stop_minutes) }),
    ],
    ["stage", "usage", sqlFile(step("5_cluster_usage"))],
    ["define", "cluster_spans", sqlFile(step("5_no_events"))],
  ]);
  const allocation = {
    method: "presence",
    idle,
    auto_stop_minutes,
    weights: { execution_duration_ms: "1" },
  } as const;
  const sources = { ...products.sources, history: scratch("commands") };
  const extents = await engine.query<Extent>(own(sqlFile(EXTENTS)));
  const batch = batchOf(
    { ...products, sources, extents, queryTags: [], rules: { ...rules, allocation } },
    range,
  );
  await performOwn([
    billStep(batch),
    ...scanSteps(batch, batch.window, { detail }),
    ...measureSteps(batch),
    ...chargeSteps(batch, "presence"),
  ]);
  return { batch, own };
}
