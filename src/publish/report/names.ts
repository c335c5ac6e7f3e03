// The names of what a report's rows hold, and of nothing else.
import { dayBounds } from "../../base/sql/bounds.js";
import type { Row } from "../../base/sql/rows.js";
import { raw, sql, sqlFile, table } from "../../base/sql/sql.js";
import type { DayRange } from "../../base/values/day.js";
import type { Engine } from "../../data/engines/engine.js";
import { pathHolds } from "../access/reader.js";
import { originKey, type ReportHeader, resourceKey } from "./data.js";
import { isOwn, type Scope } from "./scope.js";

type Pair = [key: string, name: string];

export const pairs = (rows: readonly Row[], key: string, label: string): Pair[] => [
  ...new Map(
    rows.filter((row) => row[label] !== row[key]).map((row) => [row[key] ?? "", row[label] ?? ""] as const),
  ),
];

const namesAmong = (keys: ReadonlySet<string>, named: readonly Row[]): Pair[] =>
  [...new Map(named.map((row): Pair => [resourceKey(row), row.resource_name ?? ""]))]
    .filter(([key]) => keys.has(key))
    .sort();

/** What the store knows of workloads, so that a report asks the slower views only where they have more to say. */
export interface Workloads {
  readonly areNamed: boolean;
  readonly haveModels: boolean;
}

export async function readWorkloads(engine: Engine): Promise<Workloads> {
  const [row] = await engine.query(sql`SELECT
    (SELECT count(*) FROM ${table("workload_name")}) > 0 AS named,
    (SELECT count(*) FROM ${table("workload_day")} WHERE workload_type IN ('dbt_model', 'airflow_task')) > 0 AS models`);
  return { areNamed: row?.named === "true", haveModels: row?.models === "true" };
}

function readWorkloadNames(engine: Engine, scope: Scope, held: DayRange): Promise<Row[]> {
  const workloads = scope.entity
    ? sql`(SELECT * FROM ${table("cost_entity_workload_day")} WHERE ${isOwn(scope)})`
    : table("cost_workload_day");
  return engine.query(sqlFile("publish/report/workload_names", { workloads, ...dayBounds(held) }));
}

async function readUnitNames(engine: Engine, { entity }: Scope): Promise<ReportHeader["unit_names"]> {
  const units = entity ? pathHolds(raw("path"), entity) : raw("true");
  const rows = await engine.query<Record<"unit_level" | "unit" | "unit_name", string>>(
    sqlFile("publish/report/unit_names", { units }),
  );
  return rows.map(({ unit_level, unit, unit_name }) => [unit_level, unit, unit_name] as const).sort();
}

type Names = "has_products" | "workspace_names" | "resource_names" | "origin_names" | "unit_names";

/** `namedDays` are the days held, or null where no workload has a name. */
export async function readNames(
  engine: Engine,
  scope: Scope,
  { costs, origins }: Record<"costs" | "origins", readonly Row[]>,
  namedDays: DayRange | null,
): Promise<Pick<ReportHeader, Names>> {
  const resources = new Set(costs.filter((row) => row.resource_type !== "warehouse").map(resourceKey));
  const workspaces = new Set(costs.map((row) => row.workspace_id));
  const billed = resources.size ? await engine.query(sqlFile("publish/report/resource_names")) : [];
  const workloads = namedDays ? await readWorkloadNames(engine, scope, namedDays) : [];
  const places = await engine.query(sql`SELECT * FROM ${table("workspace")} WHERE workspace_name <> ''`);
  return {
    has_products: resources.size > 0,
    workspace_names: pairs(places, "workspace_id", "workspace_name")
      .filter(([id]) => workspaces.has(id))
      .sort(),
    resource_names: namesAmong(resources, [...billed, ...workloads]),
    origin_names: workloads.length ? namesAmong(new Set(origins.map(originKey)), workloads) : [],
    unit_names: await readUnitNames(engine, scope),
  };
}
