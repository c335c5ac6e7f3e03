import { OperationError } from "../../base/errors.js";
import { dayBounds } from "../../base/sql/bounds.js";
import { type Bindings, raw, type Sql, sqlFile } from "../../base/sql/sql.js";
import type { DayRange } from "../../base/values/day.js";
import type { Engine } from "../../data/engines/engine.js";
import { type BillDay, byKey, countDays, forResult, isProduct } from "./bill-day.js";
import { billsIn, KINDS, type Kind, WAREHOUSES } from "./kinds.js";

export type Fault = BillDay & { readonly fault: string };

/** The bills that break an invariant, in the stored tables or in those that `tables` stand in for them. */
export const faultsIn = (range: DayRange, tables: Bindings, kinds: readonly Kind[] = KINDS): Sql =>
  sqlFile("charge/allocation/7_audit/faults", {
    ...billsIn(tables, kinds),
    ...dayBounds(range),
    has_origins: raw(String(kinds.includes(WAREHOUSES))),
  });

export const findFaults = async (engine: Engine, range: DayRange, tables: Bindings): Promise<Fault[]> =>
  (await engine.query<Fault>(faultsIn(range, tables))).sort(byKey);

export function refuseFaults(faults: readonly Fault[], range: DayRange): void {
  const [first] = faults.toSorted(byKey);
  if (!first) return;
  throw new OperationError(
    `The audit failed on ${countDays(faults.map(forResult))}, so nothing from ${range.from} on was published. ` +
      `On ${first.billing_date}, ${isProduct(first.bill_id) ? "" : "warehouse "}${first.bill_id}, ${first.fault}. ` +
      "Run again; if it fails again, this is a defect in warehouse-chargeback to report.",
  );
}
