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
  /** Whether a row of `WORKLOADS` is of this kind. */
  readonly owns: Sql;
}

/** The one table that both kinds write. */
export const WORKLOADS = "workload_day";

export const WAREHOUSES: Kind = {
  name: "warehouse",
  tables: ["cost_agg_day", "cost_origin_day", WORKLOADS, "bill_line", "warehouse_day"],
  billId: raw("coalesce(warehouse_id, '(unknown)')"),
  owns: raw("warehouse_id IS NOT NULL"),
};

export const PRODUCTS: Kind = {
  name: "product",
  tables: ["cost_resource_day", WORKLOADS, "product_line", "product_day"],
  billId: term("@bill_of(product)"),
  owns: raw("warehouse_id IS NULL"),
};

/** Warehouses first, since usage can move from them to a product and must never stand twice. */
export const KINDS: readonly Kind[] = [WAREHOUSES, PRODUCTS];

export const kindsOf = (bills: readonly BillDay[]): Kind[] =>
  KINDS.filter((kind) => bills.some(({ bill_id }) => isProduct(bill_id) === (kind === PRODUCTS)));

export const kindsIn = ({ accountDays }: Inputs): readonly Kind[] => (accountDays ? KINDS : [WAREHOUSES]);

/** The scratch relation with the rows that a batch has ready for a table. */
export const freshName = ({ name }: Kind, table: string): string =>
  table === WORKLOADS ? `new_${name}_workloads` : `new_${table}`;

/** Bindings under which the kinds' tables are their fresh rows. */
export function freshTables(kinds: readonly Kind[]): Bindings {
  const own = kinds.flatMap((kind) =>
    kind.tables.map((name) => [`table.${name}`, scratch(freshName(kind, name))]),
  );
  const workloads = kinds.map((kind) => sql`SELECT * FROM ${scratch(freshName(kind, WORKLOADS))}`);
  return { ...Object.fromEntries(own), [`table.${WORKLOADS}`]: sql`(${unionOf(workloads)})` };
}

/** `tables`, with the relations `days`, `charges` and `lines` over those of the kinds. */
export function billsIn(tables: Bindings, kinds: readonly Kind[]): Bindings {
  const shared = ["days", "charges", "lines"].map((part) => [
    part,
    sql`(${unionOf(kinds.map(({ name }) => sqlFile(`charge/allocation/kinds/${name}/${part}`, tables)))})`,
  ]);
  return { ...tables, ...Object.fromEntries(shared) };
}
