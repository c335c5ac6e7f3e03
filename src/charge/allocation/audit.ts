import { OperationError } from "../../base/errors.js";
import { dayBounds } from "../../base/sql/bounds.js";
import { type Bindings, sqlFile } from "../../base/sql/sql.js";
import type { Day, DayRange } from "../../base/values/day.js";
import type { Engine } from "../../data/engines/engine.js";
import { BATCH_TABLES, freshRows } from "./rows.js";
import { unionOf } from "./scans.js";
import { byWarehouseDay, countDays, isProduct, type WarehouseDay } from "./warehouse-day.js";

export type Fault = WarehouseDay & { readonly billing_date: Day; readonly fault: string };

/** Each audit, by the table that holds its bills. */
const AUDITS = { warehouse_day: "faults", product_day: "product_faults" };

/** The days that break an invariant, in the stored tables or in those that `tables` stand in for them. */
export async function findFaults(
  engine: Engine,
  range: DayRange,
  tables: Bindings,
  audits: readonly string[] = Object.values(AUDITS),
): Promise<Fault[]> {
  const bindings = { ...tables, ...dayBounds(range) };
  const found = unionOf(audits.map((name) => sqlFile(`charge/allocation/7_audit/${name}`, bindings)));
  return (await engine.query<Fault>(found)).sort(byWarehouseDay);
}

/** Audits the fresh rows of the tables that are about to be written. */
export async function auditBatch(
  engine: Engine,
  range: DayRange,
  written: readonly string[] = BATCH_TABLES,
): Promise<void> {
  const fresh = Object.fromEntries(written.map((name) => [`table.${name}`, freshRows(name)]));
  const audits = Object.entries(AUDITS).flatMap(([bills, name]) => (written.includes(bills) ? name : []));
  const faults = await findFaults(engine, range, fresh, audits);
  const [first] = faults;
  if (!first) return;
  throw new OperationError(
    `The audit failed on ${countDays(faults)}, so nothing from ${range.from} on was published. ` +
      `On ${first.billing_date}, ${isProduct(first) ? "" : "warehouse "}${first.warehouse_id}, ${first.fault}. ` +
      "Run again; if it fails again, this is a defect in warehouse-chargeback to report.",
  );
}
