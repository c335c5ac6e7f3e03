// Takes one batch of due days from their bill to the store: compute, decide, audit, publish.
import { scratch, sql, sqlFile } from "../../base/sql/sql.js";
import { type DayRange, holds } from "../../base/values/day.js";
import { assumedAutoStopWarning } from "../allocation/assumed-auto-stop.js";
import { auditBatch } from "../allocation/audit.js";
import { type Batch, measureBatch } from "../allocation/batch.js";
import type { Billed } from "../allocation/bills.js";
import { chargeProducts, dropProducts, PRODUCT_TABLES, reshareProducts } from "../allocation/products.js";
import { BATCH_TABLES, shapeBatch } from "../allocation/rows.js";
import { chargeBatch, splitBatch } from "../allocation/split.js";
import { isProduct, keyOf, loadKeys } from "../allocation/warehouse-day.js";
import { type Facts, type Measured, type Pending, readMeasured } from "./facts.js";
import { isReset } from "./plan.js";
import { publishBatch } from "./publish.js";
import type { State } from "./state.js";
import { longStatementWarning, type SummaryRow, summariseBatch } from "./summary.js";
import { pendingAfter, type Verdict, verdictOf } from "./verdict.js";

export interface Decision {
  readonly facts: Facts;
  /** As the sources give it. */
  readonly now: Measured | undefined;
  readonly verdict: Verdict;
  readonly pending: readonly Pending[];
}

export interface Settled {
  readonly decisions: readonly Decision[];
  readonly summary: readonly SummaryRow[];
  readonly warning?: string;
}

/** The warehouse-days that one set of rules is to settle, among all that are known. */
export interface Work {
  readonly state: State;
  readonly billed: Billed;
  readonly all: readonly Facts[];
  readonly own: ReadonlySet<Facts>;
  readonly force: boolean;
  readonly dryRun: boolean;
}

const ofProduct = ({ facts }: Decision): boolean => isProduct(facts);

/** Writes the rows that are staged for `written`, and leaves the batch's other warehouse-days as they are. */
async function write(
  { all, dryRun }: Work,
  batch: Batch,
  written: readonly Decision[],
): Promise<SummaryRow[]> {
  if (written.length === 0) return [];
  const { engine, range } = batch;
  const [products, warehouses] = [written.some(ofProduct), !written.every(ofProduct)];
  // Warehouses first, since usage can move from them to a product and must never stand twice.
  const tables = [...(warehouses ? BATCH_TABLES : []), ...(products ? PRODUCT_TABLES : [])];
  const chosen = new Set(written.map(({ facts }) => facts));
  const kept = all.filter((facts) => holds(range, facts.billing_date) && !chosen.has(facts));
  await loadKeys(engine, "kept", kept);
  const [, summary] = await engine.together(
    () => auditBatch(engine, range, tables),
    () => summariseBatch(batch, products && batch.accountDays !== undefined),
  );
  if (!dryRun) await engine.transaction(() => publishBatch(batch, tables, kept.length > 0));
  return summary;
}

/** The same split and rows as for any day, from weights that the store gives in place of a method. */
async function shareAsStored({ state }: Work, batch: Batch, days: readonly Decision[]): Promise<void> {
  const { engine } = batch;
  if (days.some(ofProduct)) await reshareProducts(batch, state.tables);
  if (days.every(ofProduct)) return;
  const bindings = { ...state.tables, ...batch.bindings };
  await loadKeys(
    engine,
    "reshared",
    days.map(({ facts }) => facts),
  );
  await engine.stage("days", sqlFile("charge/run/reshared_days", bindings));
  await engine.stage("activity", sqlFile("charge/run/reshared_activity", bindings));
  await engine.stage("weights", sql`SELECT * FROM ${scratch("activity")}`);
  await splitBatch(batch);
  await shapeBatch(batch);
}

export async function settleBatch(work: Work, range: DayRange): Promise<Settled> {
  const { state, billed, own, force } = work;
  const batch = await measureBatch(billed, range);
  await chargeBatch(batch, billed.rules.allocation.method);
  await shapeBatch(batch);
  const due = [...own].filter(({ billing_date }) => holds(range, billing_date));
  const products = due.some(isProduct);
  if (products) await (batch.accountDays ? chargeProducts(batch) : dropProducts(batch, state.tables));
  const measured = new Map(
    (await readMeasured(batch, state.tables, products)).map((day) => [keyOf(day), day]),
  );
  const decisions = due.map((facts): Decision => {
    const now = measured.get(keyOf(facts));
    const verdict = verdictOf(facts, now, isReset(state.calendar, facts.billing_date), force);
    return { facts, now, verdict, pending: pendingAfter(facts, now, verdict, force) };
  });
  const decided = (...actions: readonly Verdict["action"][]): Decision[] =>
    decisions.filter(({ verdict }) => actions.includes(verdict.action));

  const warning =
    (await assumedAutoStopWarning(batch)) ??
    (await longStatementWarning(
      batch,
      decided("replace").flatMap(({ now }) => now ?? []),
    ));
  const summary = await write(work, batch, decided("replace", "remove"));
  const reshared = decided("reshare");
  if (reshared.length) await shareAsStored(work, batch, reshared);
  return { decisions, warning, summary: [...summary, ...(await write(work, batch, reshared))] };
}
