// The key of every bill: a day of a warehouse, or of a product.
import type { Column } from "../../base/sql/rows.js";
import type { Day } from "../../base/values/day.js";
import { plural } from "../../base/values/format.js";
import { byText } from "../../base/values/grouping.js";
import type { Engine } from "../../data/engines/engine.js";

/** `bill_id` is a warehouse's id, or a product as in `product:JOBS`. */
export type BillDay = {
  readonly billing_date: Day;
  readonly account_id: string;
  readonly workspace_id: string;
  readonly bill_id: string;
};

/** A bill as results name it. Under `scope: account`, `warehouse_id` may be such as `product:JOBS`. */
export type WarehouseDay = {
  readonly billing_date: string;
  readonly account_id: string;
  readonly workspace_id: string;
  readonly warehouse_id: string;
};

export const PRODUCT_PREFIX = "product:";
export const isProduct = (billId: string): boolean => billId.startsWith(PRODUCT_PREFIX);

export const keyOf = ({ billing_date, account_id, workspace_id, bill_id }: BillDay): string =>
  [billing_date, account_id, workspace_id, bill_id].join("\0");

export const byBill = <T extends BillDay>(rows: readonly T[]): Map<string, T> =>
  new Map(rows.map((row) => [keyOf(row), row]));

/** Oldest first. */
export const byKey = (a: BillDay, b: BillDay): number => byText(keyOf(a), keyOf(b));

export function forResult({ billing_date, account_id, workspace_id, bill_id }: BillDay): WarehouseDay {
  return { billing_date, account_id, workspace_id, warehouse_id: bill_id };
}

/** How many there are, as in "2 warehouse-days and 1 product-day". */
export function countOf(warehouseDays: number, productDays: number, adjective = ""): string {
  const counts = [
    ...(warehouseDays || !productDays ? [plural(warehouseDays, `${adjective}warehouse-day`)] : []),
    ...(productDays ? [plural(productDays, `${adjective}product-day`)] : []),
  ];
  return counts.join(" and ");
}

export function countDays(days: readonly WarehouseDay[], adjective = ""): string {
  const products = days.filter(({ warehouse_id }) => isProduct(warehouse_id)).length;
  return countOf(days.length - products, products, adjective);
}

const KEY: readonly Column[] = [
  { name: "billing_date", type: "DATE" },
  ...["account_id", "workspace_id", "bill_id"].map((name): Column => ({ name, type: "STRING" })),
];

export const loadKeys = (engine: Engine, name: string, days: readonly BillDay[]): Promise<void> =>
  engine.load(name, KEY, days);
