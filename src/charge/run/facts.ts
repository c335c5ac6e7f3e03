// What is known of a warehouse-day when a run decides about it.
import { dayBounds } from "../../base/sql/bounds.js";
import type { Row } from "../../base/sql/rows.js";
import { type Bindings, raw, type Sql, scratch, sql, sqlFile } from "../../base/sql/sql.js";
import type { Day, DayRange } from "../../base/values/day.js";
import type { Engine } from "../../data/engines/engine.js";
import type { Amounts } from "../allocation/amounts.js";
import type { Batch } from "../allocation/batch.js";
import { withBillId } from "../allocation/bill-id.js";
import type { Inputs } from "../allocation/inputs.js";
import { unionOf } from "../allocation/scans.js";
import { byWarehouseDay, type WarehouseDay, warehouseDayOf } from "../allocation/warehouse-day.js";
import type { HistoryChange } from "../memory/statements.js";

interface Figures extends WarehouseDay, Amounts {
  readonly billing_date: Day;
  readonly currency: string | null;
  readonly exactDbu: string;
  readonly usageRows: number;
  readonly pricedRows: number;
  readonly lastUsageMs: number | null;
}

/** A row of `warehouse_day` or `product_day`, stored or about to be. A product's `events` are its descriptions. */
export interface Computed extends Figures {
  readonly unpricedDbu: string;
  readonly statements: number;
  readonly events: number;
  readonly busyMinutes: number;
  readonly busyMinutesBefore: number;
  readonly lastStatementMs: number | null;
  readonly isUnobserved: boolean;
  readonly method: string | null;
  /** The rules, as JSON. */
  readonly settings: string | null;
}

export interface Stored extends Computed {
  /** Written by another tool, so that only `rows` is known. */
  readonly isAdopted: boolean;
  /** Its tables are at odds, after an edit or a stopped run. */
  readonly isTorn: boolean;
  /** The sums of its rows in `cost_agg_day`; null where it has none. */
  readonly rows: Amounts | null;
}

export interface Measured extends Computed {
  /** One user has fewer statements than are stored, and another more. */
  readonly usersDiffer: boolean;
}

/** The bill by the sources, together with what the store remembers of them. */
export interface Bill extends Figures {
  /** What the present sources hold of it. */
  readonly deliveredRows: number;
  readonly hasDeliveredCloudCost: boolean;
  readonly originalRows: number;
  /** Before retractions. */
  readonly grossDbu: string;
  /** The records remembered before this run; null unless the bill is known to hold them all. */
  readonly remembered: { readonly rows: number; readonly dbu: string } | null;
  readonly lastIngestion: Day | null;
}

/** What an earlier run, or this one's survey, found that the stored rows do not reflect yet. */
export type Pending = "new_bill" | "moved_bill" | "kept_bill" | "new_history" | "new_detail";

export interface Facts extends WarehouseDay {
  readonly billing_date: Day;
  readonly stored?: Stored;
  readonly bill?: Bill;
  /** Set where this run has looked at its history. */
  readonly history?: HistoryChange & {
    /** Whether it was held against remembered statements, and not only counted. */
    readonly isKnown: boolean;
    /** The events that the present sources hold for a warehouse. */
    readonly events?: number;
  };
  readonly pending: readonly Pending[];
  /** It is on the sources' first day, which retention eats into before it drops it. */
  readonly isOldest: boolean;
}

const time = (ms: string | null | undefined): number | null => (ms ? Number(ms) : null);

function figuresOf(row: Row): Figures {
  return {
    ...warehouseDayOf(row as WarehouseDay),
    billing_date: row.billing_date as Day,
    dbu: row.dbu ?? "0.00",
    dbu_cost: row.dbu_cost ?? null,
    cloud_cost: row.cloud_cost ?? null,
    currency: row.currency_code ?? null,
    exactDbu: row.exact_dbu ?? "0",
    usageRows: Number(row.usage_row_count),
    pricedRows: Number(row.priced_row_count),
    lastUsageMs: time(row.last_usage_ms),
  };
}

function computedOf(row: Row): Computed {
  return Object.assign(figuresOf(row), {
    unpricedDbu: row.unpriced_dbu ?? "0.00",
    statements: Number(row.statement_count),
    events: Number(row.event_count),
    busyMinutes: Number(row.busy_minutes),
    busyMinutesBefore: Number(row.busy_minutes_before),
    lastStatementMs: time(row.last_statement_ms),
    isUnobserved: row.idle_basis === "unobserved",
    method: row.method ?? null,
    settings: row.settings ?? null,
  });
}

const withFacts = (bindings: Bindings): Bindings => ({
  ...bindings,
  day_facts: sqlFile("charge/run/day_facts"),
});

const asRelation = (file: string, bindings: Bindings): Sql =>
  sql`(${sqlFile(`charge/run/${file}`, bindings)})`;

export async function readStored(engine: Engine, range: DayRange, tables: Bindings): Promise<Stored[]> {
  const products = {
    "table.cost_agg_day": asRelation("product_as_costs", tables),
    "table.warehouse_day": asRelation("product_as_day", tables),
  };
  const both = [tables, products].map((own) =>
    sqlFile("charge/run/stored_days", withFacts({ ...own, ...dayBounds(range) })),
  );
  const rows = await engine.query<WarehouseDay & Row>(unionOf(both));
  return rows.sort(byWarehouseDay).map((row) => {
    const { rows_dbu: dbu, rows_dbu_cost: dbu_cost = null, rows_cloud_cost: cloud_cost = null } = row;
    const isAdopted = row.adopted === "true";
    const rows = dbu || isAdopted ? { dbu: dbu ?? "0.00", dbu_cost, cloud_cost } : null;
    return Object.assign(computedOf(row), { isAdopted, isTorn: !isAdopted && row.torn === "true", rows });
  });
}

export async function readMeasured(
  { engine, bindings }: Batch,
  tables: Bindings,
  withProducts: boolean,
): Promise<Measured[]> {
  const fresh = asRelation("product_as_day", { "table.product_day": scratch("new_product_day") });
  const products = sql`SELECT ${sqlFile("charge/run/day_facts")}, false AS users_differ FROM ${fresh} AS w`;
  const warehouses = sqlFile("charge/run/measured_days", withFacts({ ...tables, ...bindings }));
  const rows = await engine.query(withProducts ? unionOf([warehouses, products]) : warehouses);
  return rows.map((row) => Object.assign(computedOf(row), { usersDiffer: row.users_differ === "true" }));
}

const USAGE_COLUMNS = raw(
  "usage_date, account_id, workspace_id, bill_id, record_id, record_type, usage_unit, usage_quantity, ingestion_date",
);

export async function readBills(inputs: Inputs, range: DayRange, remembered: Sql): Promise<Bill[]> {
  const { engine, sources } = inputs;
  const bindings = {
    ...sources,
    ...dayBounds(range),
    usage_columns: USAGE_COLUMNS,
    remembered_usage: withBillId(inputs, remembered),
  };
  const rows = await engine.query(sqlFile("charge/run/billed_days", bindings));
  return rows.map((row) => {
    const isWhole = Number(row.remembered_count) > 0 && Number(row.nameless_count) === 0;
    return Object.assign(figuresOf(row), {
      deliveredRows: Number(row.delivered_count),
      hasDeliveredCloudCost: Number(row.delivered_cloud_count) > 0,
      originalRows: Number(row.original_count),
      grossDbu: row.gross_dbu ?? "0",
      remembered: isWhole ? { rows: Number(row.remembered_count), dbu: row.remembered_dbu ?? "0" } : null,
      lastIngestion: (row.last_ingestion ?? null) as Day | null,
    });
  });
}

/** How many records have left a day's bill for another, now that their product is known. */
export type Moved = WarehouseDay & Record<"remembered_count" | "named_count", string>;

export async function readMoved(inputs: Inputs, remembered: Sql): Promise<Moved[]> {
  if (!inputs.accountDays) return [];
  const remembered_usage = withBillId(inputs, remembered);
  return inputs.engine.query<Moved>(sqlFile("charge/run/moved_records", { remembered_usage }));
}

export const isStoredForAccount = ({ settings }: Computed): boolean =>
  settings?.includes('"scope":"account"') ?? false;
