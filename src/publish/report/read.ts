// Reads from the store all that one report holds, and nothing outside its entity.

import { VERSION } from "../../base/assets.js";
import { UNASSIGNED } from "../../base/names/entity.js";
import { dayBounds } from "../../base/sql/bounds.js";
import type { Row } from "../../base/sql/rows.js";
import { date, join, raw, type Sql, sql, sqlFile, table, value } from "../../base/sql/sql.js";
import { type Day, type DayRange, earlier, later, monthOf } from "../../base/values/day.js";
import { byText } from "../../base/values/grouping.js";
import { periodBefore } from "../../base/values/ranges.js";
import { type Doubt, readDoubts } from "../../charge/doubts/doubt.js";
import type { Engine } from "../../data/engines/engine.js";
import type { Session } from "../../data/session.js";
import { SYNTHETIC_ACCOUNT } from "../../data/sources/synthetic.js";
import { OF_WAREHOUSE } from "../../data/store/views/directory.js";
import { sightOfEntity } from "../access/reader.js";
import { statusesSeen } from "../access/tree.js";
import {
  type BillCheck,
  type BudgetLine,
  COST_KEYS,
  type CostAmount,
  ORIGIN_KEYS,
  type OriginAmount,
  type PackedReport,
  type ReportHeader,
} from "./data.js";
import { readGovernance } from "./governance.js";
import { pairs, readNames, readWorkloads, type Workloads } from "./names.js";
import { workloadOrigins } from "./origins.js";
import { FactPacker, packJson } from "./pack.js";
import { PIECE_ROWS, piecesOf } from "./pieces.js";
import { readSavings } from "./savings.js";
import { isOwn, isOwnOrUnder, type Scope } from "./scope.js";

interface FactSource<A extends string> {
  readonly rows: Sql;
  readonly keys: readonly string[];
  /** Columns that follow from the keys. */
  readonly labels: readonly string[];
  readonly amounts: Readonly<Record<Exclude<A, "unpriced">, string>>;
  /** Tells an unpriced row where the store has no bill that says so. */
  readonly lacksPrice: string;
}

const COSTS: FactSource<CostAmount> = {
  rows: table("cost_entity_user_day"),
  keys: COST_KEYS,
  labels: ["display_name"],
  amounts: {
    dbu_cost: "dbu_cost",
    cloud_cost: "cloud_cost",
    idle_cost: "idle_cost",
    unobserved_cost: "CASE WHEN idle_cost IS NULL THEN dbu_cost END",
  },
  lacksPrice: "(dbu_cost IS NULL AND dbu <> 0)",
};

const ORIGINS: FactSource<OriginAmount> = {
  // Any other resource is its own origin, and would only be held twice.
  rows: sql`(SELECT * FROM ${table("cost_entity_origin_day")} WHERE ${OF_WAREHOUSE})`,
  keys: ORIGIN_KEYS,
  labels: [],
  amounts: { cost: "coalesce(dbu_cost + cloud_cost, dbu_cost, cloud_cost)" },
  lacksPrice: "(dbu_cost IS NULL AND cloud_cost IS NULL)",
};

const originsFor = ({ haveModels }: Workloads): FactSource<OriginAmount> =>
  haveModels ? { ...ORIGINS, rows: workloadOrigins() } : ORIGINS;

const list = (columns: readonly string[]): Sql => join(columns.map(raw));
const centsAsText = (amount: string): string =>
  `coalesce(CAST(sum(CASE WHEN counted THEN CAST(${amount} * 100 AS BIGINT) END) AS STRING), '')`;

/** The row's value under one entity name. Before there was a tree, a unit's cost had none at the levels below. */
function entityColumn(scope: Scope, name: string, n: number): Sql {
  const periods = scope.below
    ?.get(name)
    ?.map(({ from, to }) => sql`billing_date BETWEEN ${date(from)} AND ${date(to)}`);
  const otherwise = periods ? sql` WHEN NOT (${join(periods, " OR ")}) THEN ${value(UNASSIGNED)}` : raw("");
  return sql`max(CASE WHEN organizational_entity_name = ${value(name)} THEN organizational_entity_value${otherwise} END) AS ${raw(`entity_${n}`)}`;
}

async function readFacts(
  engine: Engine,
  source: FactSource<string>,
  scope: Scope,
  pieces: readonly DayRange[],
): Promise<FactPacker> {
  const entities = scope.entityNames.map((_, n) => `entity_${n}`);
  const amountNames = [...Object.keys(source.amounts), "unpriced"];
  const keys = [...source.keys, ...entities];
  const packer = new FactPacker(keys, amountNames);
  const [first] = pieces;
  if (!first) return packer;
  const bindings = {
    day_zero: date(first.from),
    costs: source.rows,
    in_scope: isOwnOrUnder(scope),
    keys: list([...source.keys, ...source.labels]),
    amounts: list(Object.values(source.amounts).map(centsAsText)),
    series: list([...source.keys, ...source.labels, ...entities]),
    first_entity_name: value(scope.entityNames[0] ?? null),
    lacks_price: raw(source.lacksPrice),
    entities: join(scope.entityNames.map((name, n) => entityColumn(scope, name, n))),
  };
  const series = new Map<string, Row>();
  for (const piece of pieces) {
    const days = dayBounds(piece);
    const divided = sqlFile("publish/report/divided", days);
    const query = sqlFile("publish/report/facts", { ...bindings, ...days, divided });
    for await (const rows of engine.stream(query)) {
      for (const row of rows) {
        const key = JSON.stringify(keys.map((name) => row[name]));
        series.set(key, { ...row, days: `${series.get(key)?.days ?? ""},${row.days}` });
      }
    }
  }
  // Sorted, so that the same store gives the same file.
  for (const [, row] of [...series].sort(([a], [b]) => byText(a, b))) packer.add(row);
  return packer;
}

async function readBillCheck(engine: Engine, scope: Scope, range: DayRange): Promise<BillCheck> {
  const rows = await engine.query(
    sqlFile("publish/report/bill_outcomes", {
      bill_check: sqlFile("publish/report/bill_check", dayBounds(range)),
      everything: raw(String(!scope.entity)),
      in_scope: isOwn(scope),
    }),
  );
  const count = (outcome: string): number =>
    Number(rows.find((row) => row.outcome === outcome)?.bill_count ?? 0);
  return { matches: count("matches"), differs: count("differs"), unknown: count("unknown") };
}

const readBudgets = (engine: Engine, scope: Scope, range: DayRange): Promise<BudgetLine[]> =>
  engine.query<BudgetLine>(
    sqlFile("publish/report/budgets", {
      first_month: value(monthOf(range.from)),
      last_month: value(monthOf(range.to)),
      statuses: scope.entity
        ? statusesSeen(sightOfEntity(scope.entity))
        : sql`SELECT * FROM ${table("budget_status")}`,
    }),
  );

/** An entity is told of them as a reader of the secured views is. */
function doubtsFor(engine: Engine, { entity }: Scope, period: DayRange): Promise<Doubt[]> {
  const everything = raw(String(!entity));
  const shown = sqlFile("publish/access/doubts", { sees_figures: everything, sees_names: everything });
  return readDoubts(engine, period, { "table.doubt": sql`(\n${shown}\n)` });
}

/** The stored days within those asked for, and the same with the period before if the store has all of it. */
async function readExtent(engine: Engine, asked: DayRange) {
  const [stored] = await engine.query<Record<"first_day" | "last_day" | "through_date", Day | null>>(
    sqlFile("publish/report/extent", { stored_days: sqlFile("data/store/views/budgets/stored_days") }),
  );
  const { first_day: first, last_day: last, through_date: through = null } = stored ?? {};
  if (!first || !last || asked.to < first || asked.from > last) return { range: null, held: null, through };
  const range = { from: later(asked.from, first), to: earlier(asked.to, last) };
  const before = periodBefore(range);
  return { range, held: before.from < first ? range : { from: before.from, to: range.to }, through };
}

export async function readReport(
  { engine, today, progress }: Session,
  scope: Scope,
  pieceRows = PIECE_ROWS,
): Promise<PackedReport> {
  const { range, held, through } = await readExtent(engine, scope.asked);
  const pieces = held ? await piecesOf(engine, held, pieceRows) : [];
  progress({ message: "Reading costs", done: 0, total: 3 });
  const costs = await readFacts(engine, COSTS, scope, pieces);
  progress({ message: "Reading origins", done: 1, total: 3 });
  const workloads = await readWorkloads(engine);
  const origins = await readFacts(engine, originsFor(workloads), scope, pieces);
  progress({ message: "Reading budgets and checking the bill", done: 2, total: 3 });
  const series = costs.series;
  const { from, to } = scope.asked;
  const doubts = await doubtsFor(engine, scope, { from: earlier(held?.from ?? from, from), to });
  const used = new Set([
    ...series.map((row) => row.warehouse_id),
    ...doubts.map((doubt) => doubt.resource_id),
  ]);
  const warehouses = await engine.query(sqlFile("publish/report/warehouse_names"));
  const header: ReportHeader = {
    made_on: today,
    version: VERSION,
    synthetic: series.some((row) => row.account_id === SYNTHETIC_ACCOUNT),
    entity: scope.entity,
    entity_names: scope.entityNames,
    range,
    held_from: held?.from ?? today,
    complete_through: through,
    bill: range ? await readBillCheck(engine, scope, range) : { matches: 0, differs: 0, unknown: 0 },
    doubts: doubts.filter(({ last_day }) => last_day >= from),
    earlier_doubts: doubts.filter(({ last_day }) => last_day < from),
    display_names: pairs(series, "user_name", "display_name"),
    warehouse_names: pairs(
      warehouses.filter((row) => used.has(row.warehouse_id)),
      "warehouse_id",
      "warehouse_name",
    ).sort(),
    ...(await readNames(
      engine,
      scope,
      { costs: series, origins: origins.series },
      workloads.areNamed ? held : null,
    )),
    budgets: range ? await readBudgets(engine, scope, range) : [],
    savings: await readSavings(engine, scope.asked, scope.entity ? isOwn(scope) : undefined),
    governance: scope.entity ? [] : await readGovernance(engine, scope.asked),
  };
  return { header: packJson(header), costs: costs.pack(), origins: origins.pack() };
}
