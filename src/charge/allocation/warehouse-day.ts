import type { Column } from "../../base/sql/rows.js";
import { plural } from "../../base/values/format.js";
import { byText } from "../../base/values/grouping.js";
import type { Engine } from "../../data/engines/engine.js";
import { WAREHOUSE_DAY } from "../../data/store/tables/columns.js";

/** Under `scope: account` it may also be a product-day, whose `warehouse_id` is such as `product:JOBS`. */
export type WarehouseDay = {
  readonly billing_date: string;
  readonly account_id: string;
  readonly workspace_id: string;
  readonly warehouse_id: string;
};

export const ANY_PRODUCT = "product:";
export const isProduct = ({ warehouse_id }: Pick<WarehouseDay, "warehouse_id">): boolean =>
  warehouse_id.startsWith(ANY_PRODUCT);

/** How many there are, as in "2 warehouse-days and 1 product-day". */
export function countOf(warehouseDays: number, productDays: number, adjective = ""): string {
  const counts = [
    ...(warehouseDays || !productDays ? [plural(warehouseDays, `${adjective}warehouse-day`)] : []),
    ...(productDays ? [plural(productDays, `${adjective}product-day`)] : []),
  ];
  return counts.join(" and ");
}

export function countDays(days: readonly WarehouseDay[], adjective = ""): string {
  const products = days.filter(isProduct).length;
  return countOf(days.length - products, products, adjective);
}

/** Just the key of a wider row. */
export function warehouseDayOf({
  billing_date,
  account_id,
  workspace_id,
  warehouse_id,
}: WarehouseDay): WarehouseDay {
  return { billing_date, account_id, workspace_id, warehouse_id };
}

export const keyOf = (row: WarehouseDay): string => JSON.stringify(warehouseDayOf(row));

/** Oldest first. */
export const byWarehouseDay = (a: WarehouseDay, b: WarehouseDay): number =>
  byText(a.billing_date, b.billing_date) ||
  byText(a.account_id, b.account_id) ||
  byText(a.workspace_id, b.workspace_id) ||
  byText(a.warehouse_id, b.warehouse_id);

export const WAREHOUSE_DAY_COLUMNS: readonly Column[] = WAREHOUSE_DAY;

export const loadKeys = (engine: Engine, name: string, days: readonly WarehouseDay[]): Promise<void> =>
  engine.load(name, WAREHOUSE_DAY_COLUMNS, days.map(warehouseDayOf));
