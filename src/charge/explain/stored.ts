// What the store itself can say about a user's charges, with or without the sources.

import { normalUserName } from "../../base/names/user-name.js";
import { dayBounds } from "../../base/sql/bounds.js";
import { type Bindings, raw, sqlFile, value } from "../../base/sql/sql.js";
import type { DayRange } from "../../base/values/day.js";
import { groupBy } from "../../base/values/grouping.js";
import { Money } from "../../base/values/money.js";
import type { Engine } from "../../data/engines/engine.js";
import { type Rules, rulesSchema, sharedIdentities } from "../../data/settings/schema.js";
import type { Amounts } from "../allocation/amounts.js";
import type { WarehouseDay } from "../allocation/bill-day.js";

const warehouseDayOf = ({
  billing_date,
  account_id,
  workspace_id,
  warehouse_id,
}: WarehouseDay): WarehouseDay => ({ billing_date, account_id, workspace_id, warehouse_id });
export const keyOf = (row: WarehouseDay): string => JSON.stringify(warehouseDayOf(row));

type WithIdle = Amounts & { readonly idle_dbu: string | null; readonly idle_cost: string | null };

type BillLine = {
  readonly sku_name: string;
  readonly dbu: string;
  readonly price: string | null;
  readonly discount_percent: string;
  readonly dbu_cost: string | null;
};

/** One stored row of `cost_agg_day`, with the bill that it is a part of. */
export type StoredCharge = WarehouseDay & {
  readonly warehouse_name: string | null;
  readonly currency_code: string | null;
  /** Those that the day was computed with. Null, as is `bill`, for a row adopted from another tool. */
  readonly settings: Rules | null;
  readonly bill:
    | (WithIdle & {
        readonly lines: readonly BillLine[];
        readonly statement_count: number;
        readonly idle_basis: string | null;
        readonly unattributed_reason: string | null;
        /** These three are as in `warehouse_day`, and null on days from before it had them. */
        readonly shares_from: string | null;
        readonly auto_stop_minutes: number | null;
        readonly auto_stop_basis: string | null;
      })
    | null;
  readonly stored: WithIdle & {
    readonly share_percent: string | null;
    readonly statement_count: number | null;
  };
};

type StoredRow = WarehouseDay &
  WithIdle &
  Record<`day_${keyof WithIdle | "statement_count"}` | "share_percent" | "statement_count", string | null> &
  Record<
    "warehouse_name" | "currency_code" | "settings" | "idle_basis" | "unattributed_reason",
    string | null
  > &
  Record<"shares_from" | "auto_stop_minutes" | "auto_stop_basis", string | null>;

const plain = (amount: string): string => new Money(amount).toFixed();

function lineOf({ sku_name, dbu, price, discount_percent, dbu_cost }: BillLine): BillLine {
  return {
    sku_name,
    dbu: plain(dbu),
    price: price && plain(price),
    discount_percent: plain(discount_percent),
    dbu_cost: dbu_cost && plain(dbu_cost),
  };
}

function chargeOf(row: StoredRow, lines: readonly BillLine[]): StoredCharge {
  const { dbu, dbu_cost, cloud_cost, idle_dbu, idle_cost, share_percent, idle_basis, unattributed_reason } =
    row;
  const statement_count = row.statement_count === null ? null : Number(row.statement_count);
  const bill = {
    lines: lines.map(lineOf),
    dbu: row.day_dbu ?? "0.00",
    dbu_cost: row.day_dbu_cost,
    cloud_cost: row.day_cloud_cost,
    idle_dbu: row.day_idle_dbu,
    idle_cost: row.day_idle_cost,
    statement_count: Number(row.day_statement_count),
    idle_basis,
    unattributed_reason,
    shares_from: row.shares_from,
    auto_stop_minutes: row.auto_stop_minutes === null ? null : Number(row.auto_stop_minutes),
    auto_stop_basis: row.auto_stop_basis,
  };
  return {
    ...warehouseDayOf(row),
    warehouse_name: row.warehouse_name,
    currency_code: row.currency_code,
    settings: row.settings === null ? null : rulesSchema.parse(JSON.parse(row.settings)),
    bill: row.settings === null ? null : bill,
    stored: { share_percent, dbu, dbu_cost, cloud_cost, idle_dbu, idle_cost, statement_count },
  };
}

export const ofUser = (user: string | null, range: DayRange): Bindings => ({
  ...dayBounds(range),
  user: value(user),
  stored_name: normalUserName(raw("c.user_name")),
});

export async function storedCharges(engine: Engine, user: string, range: DayRange): Promise<StoredCharge[]> {
  const bindings = ofUser(user, range);
  const rows = await engine.query<StoredRow>(sqlFile("charge/explain/stored_charges", bindings));
  const lines = groupBy(
    await engine.query<WarehouseDay & BillLine>(sqlFile("charge/explain/bill_lines", bindings)),
    keyOf,
  );
  return rows.map((row) => chargeOf(row, lines.get(keyOf(row)) ?? []));
}

type SharedIdentity = ReturnType<typeof sharedIdentities>[number];

/** Programs expect one shared identity, so of a list the others stand apart. */
export type ShownRules = Omit<Rules, "allocation"> & {
  readonly allocation: Omit<Rules["allocation"], "shared_identities"> & {
    readonly shared_identities?: SharedIdentity;
    readonly further_shared_identities?: readonly SharedIdentity[];
  };
};

export function shownRules(rules: Rules): ShownRules {
  const { shared_identities: _, ...rest } = rules.allocation;
  const [first, ...others] = sharedIdentities(rules.allocation);
  const allocation = {
    ...rest,
    ...(first && { shared_identities: first }),
    ...(others.length > 0 && { further_shared_identities: others }),
  };
  return { ...rules, allocation };
}
