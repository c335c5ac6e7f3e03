// The two kinds of bill. Each has tables of its own, which sql/charge/allocation/kinds gives in shared columns.
import { type Bindings, raw, type Sql, scratch, sql, sqlFile, term } from "../../base/sql/sql.js";
import { type BillDay, isProduct } from "./bill-day.js";
import type { Inputs } from "./inputs.js";
import { unionOf } from "./scans.js";

export interface Kind {
  readonly name: "warehouse" | "product";
  /** In the order of writing. The last is the record that the others were written. */
  readonly tables: readonly string[];
  /** The bill of a row of those tables. */
  readonly billId: Sql;
}

export const WAREHOUSES: Kind = {
  name: "warehouse",
  tables: ["cost_agg_day", "cost_origin_day", "bill_line", "warehouse_day"],
  billId: raw("coalesce(warehouse_id, '(unknown)')"),
};

export const PRODUCTS: Kind = {
  name: "product",
  tables: ["cost_resource_day", "product_line", "product_day"],
  billId: term("@bill_of(product)"),
};

/** Warehouses first, since usage can move from them to a product and must never stand twice. */
export const KINDS: readonly Kind[] = [WAREHOUSES, PRODUCTS];

export const kindsOf = (bills: readonly BillDay[]): Kind[] =>
  KINDS.filter((kind) => bills.some(({ bill_id }) => isProduct(bill_id) === (kind === PRODUCTS)));

export const kindsIn = ({ accountDays }: Inputs): readonly Kind[] => (accountDays ? KINDS : [WAREHOUSES]);

/** The rows that a batch has ready for a table. */
export const freshRows = (table: string): Sql => scratch(`new_${table}`);

/** Bindings under which the kinds' tables are their fresh rows. */
export const freshTables = (kinds: readonly Kind[]): Bindings =>
  Object.fromEntries(kinds.flatMap(({ tables }) => tables).map((name) => [`table.${name}`, freshRows(name)]));

/** `tables`, with the relations `days`, `charges` and `lines` over those of the kinds. */
export function billsIn(tables: Bindings, kinds: readonly Kind[]): Bindings {
  const shared = ["days", "charges", "lines"].map((part) => [
    part,
    sql`(${unionOf(kinds.map(({ name }) => sqlFile(`charge/allocation/kinds/${name}/${part}`, tables)))})`,
  ]);
  return { ...tables, ...Object.fromEntries(shared) };
}
