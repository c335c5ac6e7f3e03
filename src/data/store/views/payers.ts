// Assembles the entity views from the files in sql/data/store/views/payers.
import { DEFAULT_ENTITY_NAME, UNASSIGNED } from "../../../base/names/entity.js";
import { IDLE, UNATTRIBUTED } from "../../../base/names/user-name.js";
import {
  type Bindings,
  date,
  join,
  literal,
  raw,
  type Sql,
  sql,
  sqlFile,
  table,
} from "../../../base/sql/sql.js";
import { FIRST_DAY, LAST_DAY } from "../../../base/values/day.js";
import { memberNames, membershipOfCost, OF_WAREHOUSE } from "./directory.js";
import { COST_ROW_NAMES, charges, labelledWorkloads, origins, withWorkloadNames } from "./workloads.js";

export const NOBODY: Bindings = {
  named_rows: join([UNATTRIBUTED, IDLE].map(literal)),
  unassigned: literal(UNASSIGNED),
  unattributed: literal(UNATTRIBUTED),
};

const AMOUNTS = ["dbu", "dbu_cost", "cloud_cost"];
const WITH_IDLE = [...AMOUNTS, "idle_dbu", "idle_cost"];
const ORIGIN = ["origin_type", "origin_id"];

const view = (name: string, bindings: Bindings): Sql =>
  sqlFile(`data/store/views/payers/${name}`, {
    ...NOBODY,
    cost_row: raw(COST_ROW_NAMES.join(", ")),
    ...bindings,
  });

const sumsOf = (amounts: readonly string[]): Sql =>
  raw(amounts.map((name) => `CAST(sum(${name}) AS DECIMAL(38,2)) AS ${name}`).join(", "));

/** `more_names` continues a UNION ALL of names that stand alone unless they are known, each with a standing of 0. */
export const levels = (tables: Bindings = {}, more_names: Sql = raw("")): Sql =>
  view("levels", {
    ...tables,
    more_names,
    member_names: memberNames(tables),
    default_entity_name: literal(DEFAULT_ENTITY_NAME),
    first_day: date(FIRST_DAY),
    last_day: date(LAST_DAY),
  });

/** A view of its own, since Spark gives up on a query that is nested about 100 steps deep, and counts each view apart. */
export const payerMembers = (tables: Bindings = {}): Sql =>
  view("members", { ...tables, membership: membershipOfCost(tables) });

/** `costs` has the `columns`, of which billing_date and user_name must be two, for days that were not matched. */
export const paid = (
  costs: Sql,
  columns: readonly string[],
  known: Sql = levels(),
  tables: Bindings = {},
): Sql =>
  view("paid", {
    ...tables,
    costs,
    columns: raw(columns.join(", ")),
    levels: known,
    // A store that is only peeked at has no views yet.
    members: Object.keys(tables).length ? sql`(${payerMembers(tables)})` : table("payer_member"),
  });

export const byName = (rows: Sql, known: Sql = levels(), tables: Bindings = {}): Sql =>
  view("by_name", { ...tables, rows, levels: known });

const entityRows = (costs: Sql, columns: readonly string[]): Sql =>
  byName(paid(costs, [...COST_ROW_NAMES, ...columns]));

export const costEntityUserDay = (): Sql =>
  view("cost_entity_user_day", { rows: entityRows(charges(), WITH_IDLE), sums: sumsOf(WITH_IDLE) });

export const costEntityDay = (): Sql =>
  view("cost_entity_day", { rows: entityRows(charges(), WITH_IDLE), sums: sumsOf(WITH_IDLE) });

export const costEntityOriginDay = (): Sql =>
  view("cost_entity_origin_day", {
    rows: entityRows(origins(), [...ORIGIN, ...AMOUNTS]),
    sums: sumsOf(AMOUNTS.slice(1)),
    of_warehouse: OF_WAREHOUSE,
  });

export function costEntityWorkloadDay(): Sql {
  const labels = ["workload_type", "workload_id", "application", "tags", "query_tags"];
  const rows = entityRows(labelledWorkloads(), [...ORIGIN, ...labels, ...AMOUNTS]);
  return view("cost_entity_workload_day", { rows: withWorkloadNames(rows) });
}
