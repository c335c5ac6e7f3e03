// Which bill each row of usage is on.
import { type Bindings, identifier, raw, type Sql, sql, sqlFile } from "../../base/sql/sql.js";
import { USAGE } from "../../data/sources/shapes/warehouses.js";
import { type Inputs, specOf } from "./inputs.js";
import { within } from "./scans.js";

export const isAccountDay = ({ accountDays = [] }: Inputs): Sql => within(raw("usage_date"), accountDays);

/** A relation of usage with `bill_id`: a warehouse, a product, or nothing for a row that is not charged. */
export function withBillId(inputs: Inputs, usage: Sql): Sql {
  if (!inputs.accountDays) return sql`(SELECT *, warehouse_id AS bill_id FROM ${usage} AS source_rows)`;
  const bindings = { usage, is_account_day: isAccountDay(inputs) };
  return sql`(${sqlFile("charge/allocation/0_records/parts/with_bill", bindings)})`;
}

/** A condition on a row of the source, for scans that need not know its bill. */
export const isCharged = (inputs: Inputs): Sql =>
  inputs.accountDays ? sql`(warehouse_id <> '' OR ${isAccountDay(inputs)})` : raw("warehouse_id <> ''");

/** The list for `{{each more}}`: the columns that records have beyond those of a warehouse's bill. */
export function moreColumns(inputs: Inputs): Bindings[] {
  const own = specOf(inputs, "usage").columns.slice(USAGE.length);
  return [...own.map(({ name }) => name), "bill_id"].map((name) => ({ name: identifier(name) }));
}
