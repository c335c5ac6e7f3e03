// Takes the due bills of some days to the store: allocate, audit, decide, publish.
import { dayBounds } from "../../base/sql/bounds.js";
import type { Row } from "../../base/sql/rows.js";
import { raw, type Sql, scratch, sql, sqlFile, table } from "../../base/sql/sql.js";
import { type Day, type DayRange, earlier, holds, later } from "../../base/values/day.js";
import { perform, readAll } from "../../data/engines/steps.js";
import { type Fault, faultsIn, refuseFaults } from "../allocation/audit.js";
import { type Batch, batchOf } from "../allocation/batch.js";
import { type BillDay, byBill, keyOf, loadKeys } from "../allocation/bill-day.js";
import {
  billsIn,
  freshName,
  freshTables,
  type Kind,
  kindsOf,
  PRODUCTS,
  WAREHOUSES,
  WORKLOADS,
} from "../allocation/kinds.js";
import { measure } from "../allocation/measure.js";
import { assumedAutoStopWarning } from "../allocation/methods.js";
import { chargeSteps, rowSteps, storedShareSteps } from "../allocation/pipeline.js";
import { chargeProducts, noProductSteps, storedProductSteps } from "../allocation/products.js";
import { productWorkloads, warehouseWorkloads } from "../allocation/workloads.js";
import { isReset } from "./calendar.js";
import type { Examined } from "./facts.js";
import { computedOf, type Facts, type Measured } from "./facts.js";
import type { Job } from "./job.js";
import { readSummary, type SummaryRow } from "./summary.js";
import { type Decision, equal, type Verdict, verdictOf, waitingAfter } from "./verdict.js";
import { longStatementWarning, misplacedWarning } from "./warnings.js";

export interface Settled {
  readonly decisions: readonly Decision[];
  /** Of what a dry run would have written. */
  readonly summary: readonly SummaryRow[];
  /** Each by its subject, of which a run gives one. */
  readonly warnings: readonly (readonly [subject: string, text: string])[];
}

/** Gives the tables of the kinds their fresh rows. */
async function allocate(
  { state }: Job,
  batch: Batch,
  kinds: readonly Kind[],
  { history }: Examined,
): Promise<void> {
  if (kinds.includes(WAREHOUSES)) {
    await measure(batch, history?.events);
    await perform(batch.engine, [...chargeSteps(batch, batch.rules.allocation.method), ...rowSteps(batch)]);
    await perform(batch.engine, await warehouseWorkloads(batch, { ...history?.found }));
  }
  if (!kinds.includes(PRODUCTS)) return;
  const steps = batch.accountDays
    ? productWorkloads(batch, { clusters: await chargeProducts(batch) })
    : noProductSteps(state.tables);
  await perform(batch.engine, steps);
}

/**
 * Replaces the rows of the `written` bills with the fresh ones, in an order that the next run can heal after any
 * stop. A dry run gets their summary instead.
 */
async function publish(
  { dryRun }: Job,
  { engine, range }: Batch,
  all: readonly Facts[],
  written: readonly Facts[],
): Promise<SummaryRow[]> {
  const [kinds, chosen] = [kindsOf(written), new Set(written)];
  const kept = all.filter((facts) => holds(range, facts.billing_date) && !chosen.has(facts));
  if (written.length === 0) return [];
  if (dryRun) return readSummary(engine, billsIn(freshTables(kinds), kinds), [range], kept);
  if (kept.length) await loadKeys(engine, "kept", kept);
  const bounds = dayBounds(range);
  await engine.transaction(async () => {
    for (const kind of kinds) {
      for (const name of kind.tables) {
        const [fresh, own] = [
          scratch(freshName(kind, name)),
          name === WORKLOADS ? sql` AND ${kind.owns}` : raw(""),
        ];
        const where = sql`billing_date >= ${bounds.from} AND billing_date <= ${bounds.to}${own}`;
        const stored = sql`(SELECT * FROM ${table(name)} AS t WHERE ${where})`;
        const rows = kept.length
          ? sqlFile("charge/run/with_kept", { bill_id: kind.billId, fresh, stored })
          : sql`SELECT * FROM ${fresh}`;
        await engine.replace(name, where, rows);
      }
    }
  });
  return [];
}

const freshFaults = (range: DayRange, kinds: readonly Kind[], { state }: Job): Sql =>
  faultsIn(range, { ...state.tables, ...freshTables(kinds) }, kinds);

/** Fresh rows for bills whose work has gone from the sources, by the shares that they were stored with. */
async function shareAsStored(job: Job, batch: Batch, bills: readonly Facts[]): Promise<void> {
  const [{ engine, range }, { tables }, kinds] = [batch, job.state, kindsOf(bills)];
  await loadKeys(engine, "reshared", bills);
  if (kinds.includes(WAREHOUSES))
    await perform(engine, [
      ...storedShareSteps(batch, tables),
      ...(await warehouseWorkloads(batch, { stored: tables })),
    ]);
  if (kinds.includes(PRODUCTS))
    await perform(engine, [
      ...storedProductSteps(batch, tables),
      ...productWorkloads(batch, { stored: tables }),
    ]);
  refuseFaults(await engine.query<Fault>(freshFaults(range, kinds, job)), range);
}

/** A bill that only lacks labels is replaced where that changes none of its amounts, and else left alone. */
const takesLabels = ({ facts: { stored }, now, verdict }: Decision): boolean =>
  verdict.action === "replace" &&
  Boolean(stored?.settings && now) &&
  (["dbu", "dbu_cost", "cloud_cost"] as const).every((amount) =>
    equal(now?.[amount] ?? null, stored?.[amount] ?? null),
  );

/** The days of `onlyLabels` are not due for anything else. */
export async function settle(
  job: Job,
  examined: Examined,
  due: readonly Facts[],
  onlyLabels: readonly Day[],
): Promise<Settled> {
  const { state, force } = job;
  const days = due.map(({ billing_date }) => billing_date);
  const batch = batchOf(examined.billed, { from: days.reduce(earlier), to: days.reduce(later) });
  const [{ engine, range, rules }, kinds] = [batch, kindsOf(due)];
  await allocate(job, batch, kinds, examined);

  const hasWarehouses = kinds.includes(WAREHOUSES);
  const read = await readAll<{ faults: Fault; bills: Row; shifted: BillDay; misplaced: { id: string } }>(
    engine,
    {
      faults: freshFaults(range, kinds, job),
      bills: sql`SELECT ${sqlFile("charge/run/day_facts")} FROM ${billsIn(freshTables(kinds), kinds).days as Sql} AS d`,
      shifted:
        hasWarehouses && due.some(({ stored, history }) => stored && !history?.isKnown)
          ? sqlFile("charge/run/users_differ", { ...state.tables, ...batch.bindings })
          : undefined,
      misplaced: hasWarehouses
        ? sql`SELECT DISTINCT warehouse_id AS id FROM ${scratch("activity")} WHERE warehouse_key IS NULL`
        : undefined,
    },
  );
  refuseFaults(read.faults, range);

  const shifted = byBill(read.shifted);
  const measured = byBill(
    read.bills
      .map(computedOf)
      .map((bill): Measured => Object.assign(bill, { usersDiffer: shifted.has(keyOf(bill)) })),
  );
  const decisions = due.flatMap((facts): Decision[] => {
    const [now, isDue] = [measured.get(keyOf(facts)), !onlyLabels.includes(facts.billing_date)];
    const verdict = verdictOf(facts, now, isReset(state.calendar, facts.billing_date), force && isDue);
    const decision = { facts, now, verdict, waiting: waitingAfter(facts, now, verdict, force && isDue) };
    return isDue || takesLabels(decision) ? [decision] : [];
  });
  const decided = (...actions: readonly Verdict["action"][]): Decision[] =>
    decisions.filter(({ verdict }) => actions.includes(verdict.action));
  const assumed = [...measured.values()].flatMap((bill) => (bill.assumesAutoStop ? bill.bill_id : []));
  const warnings = Object.entries({
    shares:
      assumedAutoStopWarning(rules.allocation, assumed)[0] ??
      (await longStatementWarning(
        engine,
        decided("replace").flatMap(({ now }) => now ?? []),
      )),
    misplaced: misplacedWarning(read.misplaced.map(({ id }) => id)),
  }).flatMap(([subject, text]) => (text ? [[subject, text] as const] : []));

  const summary = await publish(
    job,
    batch,
    examined.facts,
    decided("replace", "remove").map(({ facts }) => facts),
  );
  const reshared = decided("reshare").map(({ facts }) => facts);
  if (reshared.length) await shareAsStored(job, batch, reshared);
  return {
    decisions,
    warnings,
    summary: [...summary, ...(await publish(job, batch, examined.facts, reshared))],
  };
}
