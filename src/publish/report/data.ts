// What a report holds. The command writes it and the page reads it, so nothing here may need Node.
import type { Day, DayRange, Month } from "../../base/values/day.js";
import type { Doubt } from "../../charge/doubts/doubt.js";
import type { StoredSavings } from "../../control/savings/finding.js";
import type { GovernanceLine } from "./governance.js";

/** The id of the page's element that holds the packed data. */
export const DATA_ELEMENT = "chargeback-data";

export const COST_KEYS = [
  "user_name",
  "account_id",
  "workspace_id",
  "warehouse_id",
  "cloud",
  "currency_code",
  "product",
  "resource_type",
  "resource_id",
  "basis",
] as const;
export const ORIGIN_KEYS = [...COST_KEYS, "origin_type", "origin_id"] as const;
export type CostKey = (typeof COST_KEYS)[number];
export type OriginKey = (typeof ORIGIN_KEYS)[number];

/**
 * In cents. `unobserved_cost` is the DBU cost whose idle part is not known. `unpriced` is no amount: it is
 * 1 on a row whose cost lacks some usage that had no price.
 */
export const COST_AMOUNTS = ["dbu_cost", "cloud_cost", "idle_cost", "unobserved_cost", "unpriced"] as const;
export const ORIGIN_AMOUNTS = ["cost", "unpriced"] as const;
export type CostAmount = (typeof COST_AMOUNTS)[number];
export type OriginAmount = (typeof ORIGIN_AMOUNTS)[number];

/** Consecutive rows that differ only in day and amounts. A key that the store lacks is empty. */
export type Series<K extends string> = Readonly<Record<K, string>> & {
  /** The value under each of the report's entity names; null where other rows carry this cost. */
  readonly entities: readonly (string | null)[];
  /** Names the resource, whose id is unique only within its workspace and type. */
  readonly resource: string;
  readonly start: number;
  readonly end: number;
};

/**
 * A column as running totals: entry n covers the rows before row n, so any stretch of rows is one subtraction.
 * The cents are whole, and packing makes sure that no total is too large to be exact.
 */
export interface RunningTotals {
  readonly cents: Float64Array;
  /** Counts the rows whose amount is known. */
  readonly known: Int32Array;
}

export interface Facts<K extends string, A extends string> {
  readonly series: readonly Series<K>[];
  /** Days since the first day held; in order within a series. */
  readonly days: Int32Array;
  readonly amounts: Readonly<Record<A, RunningTotals>>;
}

export type BudgetLine = {
  readonly month: Month;
  readonly entity_name: string;
  readonly entity_value: string;
  readonly limit_kind: "dbu" | "cloud" | "total";
  readonly period: "month" | "quarter" | "year";
  readonly period_end: Day;
  readonly spent: string | null;
  readonly cost_limit: string;
  readonly forecast: string | null;
  readonly overrun_date: Day | null;
  readonly through_date: Day;
  readonly state: "unknown" | "over" | "at_risk" | "within";
  readonly currency_code: string | null;
};

export interface Entity {
  readonly name: string;
  readonly value: string;
}

/** Counts of warehouse-days and product-days. */
export type BillCheck = Readonly<Record<"matches" | "differs" | "unknown", number>>;

export interface ReportHeader {
  readonly made_on: Day;
  readonly version: string;
  readonly synthetic: boolean;
  /** Whether the file holds cost beyond the warehouses. */
  readonly has_products: boolean;
  /** Set where the file holds one entity alone. Its other entity names are then the levels below it. */
  readonly entity: Entity | null;
  readonly entity_names: readonly string[];
  /** The days that can be chosen; null where the store has none in the range asked for. */
  readonly range: DayRange | null;
  /** Rows start here, which is before the range where a period before it is held for comparison. */
  readonly held_from: Day;
  readonly complete_through: Day | null;
  readonly bill: BillCheck;
  /** Those of the days asked for. An entity's file has only their kinds and days. */
  readonly doubts: readonly Doubt[];
  /** Those of the period before, where it is held. */
  readonly earlier_doubts: readonly Doubt[];
  readonly display_names: readonly (readonly [user: string, name: string])[];
  readonly warehouse_names: readonly (readonly [warehouse: string, name: string])[];
  readonly workspace_names: readonly (readonly [workspace: string, name: string])[];
  /** Those beyond the warehouses, by `resourceKey`. */
  readonly resource_names: readonly (readonly [resource: string, name: string])[];
  /** By `originKey`. */
  readonly origin_names: readonly (readonly [origin: string, name: string])[];
  readonly unit_names: readonly (readonly [level: string, unit: string, name: string])[];
  readonly budgets: readonly BudgetLine[];
  readonly savings: StoredSavings;
  readonly governance: readonly GovernanceLine[];
}

export interface ReportData extends ReportHeader {
  readonly costs: Facts<CostKey, CostAmount>;
  readonly origins: Facts<OriginKey, OriginAmount>;
}

/** Each string is deflated, then base64. */
export interface PackedFacts {
  /** JSON: the `words`, and for each series their indexes for its keys and entities, then its row count. */
  readonly series: string;
  /** Integers, as `pack.ts` writes them. A day is counted from the row before it in its series. */
  readonly days: string;
  readonly amounts: Readonly<Record<string, string>>;
}

export interface PackedReport {
  readonly header: string;
  readonly costs: PackedFacts;
  readonly origins: PackedFacts;
}

export const resourceKey = (row: Readonly<Record<string, unknown>>): string =>
  `${row.resource_type}/${row.workspace_id ?? ""}/${row.resource_id ?? ""}`;

export const originKey = (row: Readonly<Record<string, unknown>>): string =>
  `${row.origin_type}/${row.workspace_id ?? ""}/${row.origin_id ?? ""}`;

/** What to call each unit of a level that has a name, such as "Field sales (0410)". */
export const unitLabels = ({ unit_names }: ReportHeader, level: string): Map<string, string> =>
  new Map(unit_names.flatMap(([own, unit, name]) => (own === level ? [[unit, `${name} (${unit})`]] : [])));

/** What to call the entity of a file that holds one alone. */
export function ownLabel(header: ReportHeader): string | undefined {
  const { entity } = header;
  return entity ? (unitLabels(header, entity.name).get(entity.value) ?? entity.value) : undefined;
}

export function titleOf(header: ReportHeader): string {
  const own = ownLabel(header);
  return `${header.has_products ? "Databricks" : "SQL warehouse"} costs${own ? `: ${own}` : ""}`;
}

export function matchesBill({ matches, differs, unknown }: BillCheck): boolean | null {
  if (differs) return false;
  return matches && !unknown ? true : null;
}
