// What is known of a bill and day when a run decides about it.

import type { Span } from "../../base/sql/bounds.js";
import type { Row } from "../../base/sql/rows.js";
import type { Day, DayRange } from "../../base/values/day.js";
import type { Amounts } from "../allocation/amounts.js";
import type { BillDay } from "../allocation/bill-day.js";
import type { Billed } from "../allocation/bills.js";
import type { Found } from "../allocation/workloads.js";
import type { Change } from "../intake/ledger.js";
import type { Note } from "./notes.js";

interface Figures extends BillDay, Amounts {
  readonly currency: string | null;
  /** Before rounding, and in any unit. */
  readonly quantity: string;
  readonly usageRows: number;
  readonly pricedRows: number;
  readonly lastUsageMs: number | null;
}

/** A row of `warehouse_day` or `product_day`, stored or about to be. */
export interface Computed extends Figures {
  readonly unpriced: string;
  /** How many statements, or commands and tasks, its shares were made from. */
  readonly work: number;
  /** How many events, or descriptions of resources. */
  readonly context: number;
  readonly busyMinutes: number;
  readonly busyMinutesBefore: number;
  readonly lastWorkMs: number | null;
  readonly isUnobserved: boolean;
  readonly assumesAutoStop: boolean;
  readonly method: string | null;
  /** The rules, as JSON. */
  readonly settings: string | null;
}

export interface Stored extends Computed {
  /** Written by another tool, so that only `rows` is known. */
  readonly isAdopted: boolean;
  /** Its tables are at odds, after an edit or a stopped run. */
  readonly isTorn: boolean;
  /** The sums of its charges; null where it has none. */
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
  readonly grossQuantity: string;
  /** The records remembered before this run; null unless the bill is known to hold them all. */
  readonly remembered: { readonly rows: number; readonly quantity: string } | null;
}

/** How the work in the sources stands against what was delivered before, or else against the stored count. */
export interface History {
  /** Whether it was held against remembered statements, and not only counted. */
  readonly isKnown: boolean;
  readonly count: number;
  readonly gains: boolean;
  readonly loses: boolean;
  /** The same, counting also the detail of each copy, and the statements around the day's edges. */
  readonly isFuller: boolean;
  readonly isPoorer: boolean;
  /** The events that the present sources hold for a warehouse. */
  readonly events?: number;
}

/**
 * What has come that the stored rows lack: a `bill` that is known to be whole, a `piece` that may not be, more
 * `history`, or `detail` that only sharpens the shares.
 */
export type Awaited = "bill" | "piece" | "history" | "detail";

export interface Facts extends BillDay {
  readonly stored?: Stored;
  readonly bill?: Bill;
  /** Set where this run has read its history. */
  readonly history?: History;
  readonly waiting: readonly Awaited[];
  /** All that its bill lacks of the stored one is now on other bills. */
  readonly hasMoved: boolean;
  /** The price list, or a dated discount, now gives its usage another price. */
  readonly isRepriced: boolean;
  /** It is on the sources' first day, which retention eats into before it drops it. */
  readonly isOldest: boolean;
}

/** A workspace's day with cloud cost, or else with classic compute. */
export type Cover = { readonly day: Day } & Readonly<
  Record<"account_id" | "workspace_id" | "has_cloud_cost", string>
>;

/** What a look at some days has found. */
export interface Examined {
  readonly range: DayRange;
  readonly billed: Billed;
  /** One for each bill that is billed or stored. */
  readonly facts: readonly Facts[];
  /** What is odd about the bills, and the cloud cost that is on none. */
  readonly notes: readonly Note[];
  /** Where cloud cost is in use, the days that should have some. */
  readonly classic: readonly Cover[];
  readonly warning?: string;
  /** Set where history was read. */
  readonly history?: {
    readonly changed: readonly Change[];
    /** It holds each warehouse's last event before these days, and its first after them. */
    readonly events: Span;
    readonly found: Found;
  };
}

const time = (ms: string | null | undefined): number | null => (ms ? Number(ms) : null);

function figuresOf(row: Row): Figures {
  return {
    billing_date: row.billing_date as Day,
    account_id: row.account_id ?? "",
    workspace_id: row.workspace_id ?? "",
    bill_id: row.bill_id ?? "",
    dbu: row.dbu ?? "0.00",
    dbu_cost: row.dbu_cost ?? null,
    cloud_cost: row.cloud_cost ?? null,
    currency: row.currency_code ?? null,
    quantity: row.exact_quantity ?? "0",
    usageRows: Number(row.usage_row_count ?? 0),
    pricedRows: Number(row.priced_row_count ?? 0),
    lastUsageMs: time(row.last_usage_ms),
  };
}

/** From a row of sql/charge/run/day_facts.sql. */
export const computedOf = (row: Row): Computed =>
  Object.assign(figuresOf(row), {
    unpriced: row.unpriced_quantity ?? "0.00",
    work: Number(row.work_count ?? 0),
    context: Number(row.context_count ?? 0),
    busyMinutes: Number(row.busy_minutes ?? 0),
    busyMinutesBefore: Number(row.busy_minutes_before ?? 0),
    lastWorkMs: time(row.last_work_ms),
    isUnobserved: row.idle_basis === "unobserved",
    assumesAutoStop: row.is_assumed === "true",
    method: row.method ?? null,
    settings: row.settings ?? null,
  });

export function storedOf(row: Row): Stored {
  const { rows_dbu: dbu, rows_dbu_cost: dbu_cost = null, rows_cloud_cost: cloud_cost = null } = row;
  const isAdopted = row.adopted === "true";
  const rows = dbu || isAdopted ? { dbu: dbu ?? "0.00", dbu_cost, cloud_cost } : null;
  return Object.assign(computedOf(row), { isAdopted, isTorn: !isAdopted && row.torn === "true", rows });
}

export function billedOf(row: Row): Bill {
  const isWhole = Number(row.remembered_count) > 0 && Number(row.nameless_count) === 0;
  return Object.assign(figuresOf(row), {
    deliveredRows: Number(row.delivered_count),
    hasDeliveredCloudCost: Number(row.delivered_cloud_count) > 0,
    originalRows: Number(row.original_count),
    grossQuantity: row.gross_quantity ?? "0",
    remembered: isWhole
      ? { rows: Number(row.remembered_count), quantity: row.remembered_quantity ?? "0" }
      : null,
  });
}

export const isStoredForAccount = ({ settings }: Computed): boolean =>
  settings?.includes('"scope":"account"') ?? false;
