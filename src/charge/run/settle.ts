// Takes one batch of due days from their bill to the store: compute, decide, audit, publish.
import { scratch, sql, sqlFile } from "../../base/sql/sql.js";
import { type DayRange, holds } from "../../base/values/day.js";
import type { Read } from "../../data/engines/engine.js";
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
  /** A read of the run's own, which then costs no statement. */
  readonly alongside: Read;
}

/** Warehouses first, since usage can move from them to a product and must never stand twice. */
const tablesOf = (days: readonly Facts[]): string[] => [
  ...(days.every(isProduct) ? [] : BATCH_TABLES),
  ...(days.some(isProduct) ? PRODUCT_TABLES : []),
];

/** What writing the staged rows of `written` would store. The batch's other warehouse-days are named `kept`. */
interface Draft {
  readonly written: readonly Facts[];
  readonly kept: readonly Facts[];
  readonly summarise: () => Promise<SummaryRow[]>;
}

async function draftOf({ all }: Work, batch: Batch, written: readonly Facts[]): Promise<Draft> {
  const chosen = new Set(written);
  const kept = all.filter((facts) => holds(batch.range, facts.billing_date) && !chosen.has(facts));
  await loadKeys(batch.engine, "kept", kept);
  const withProducts = written.some(isProduct) && batch.accountDays !== undefined;
  return { written, kept, summarise: () => summariseBatch(batch, withProducts) };
}

async function write({ dryRun }: Work, batch: Batch, { written, kept }: Draft): Promise<void> {
  if (!dryRun) await batch.engine.transaction(() => publishBatch(batch, tablesOf(written), kept.length > 0));
}

/** The same split and rows as for any day, from weights that the store gives in place of a method. */
async function shareAsStored({ state }: Work, batch: Batch, days: readonly Facts[]): Promise<void> {
  const { engine } = batch;
  if (days.some(isProduct)) await reshareProducts(batch, state.tables);
  if (days.every(isProduct)) return;
  const bindings = { ...state.tables, ...batch.bindings };
  await loadKeys(engine, "reshared", days);
  await engine.stage("days", sqlFile("charge/run/reshared_days", bindings));
  await engine.stage("activity", sqlFile("charge/run/reshared_activity", bindings));
  await engine.stage("weights", sql`SELECT * FROM ${scratch("activity")}`);
  await splitBatch(batch);
  await shapeBatch(batch);
}

async function reshare(work: Work, batch: Batch, days: readonly Facts[]): Promise<SummaryRow[]> {
  await shareAsStored(work, batch, days);
  const draft = await draftOf(work, batch, days);
  const [, summary] = await batch.engine.together(
    () => auditBatch(batch.engine, batch.range, tablesOf(days)),
    draft.summarise,
  );
  await write(work, batch, draft);
  return summary;
}

export async function settleBatch(work: Work, range: DayRange): Promise<Settled> {
  const { state, billed, own, force } = work;
  const batch = await measureBatch(billed, range);
  await chargeBatch(batch, billed.rules.allocation.method);
  await shapeBatch(batch);
  const due = [...own].filter(({ billing_date }) => holds(range, billing_date));
  const products = due.some(isProduct);
  if (products) await (batch.accountDays ? chargeProducts(batch) : dropProducts(batch, state.tables));
  // Mostly all that is due is written, so its summary is asked for before the verdicts.
  const likely = await draftOf(work, batch, due);
  const [found, , likelySummary] = await batch.engine.together(
    () => readMeasured(batch, state.tables, products),
    () => auditBatch(batch.engine, range, tablesOf(due)),
    likely.summarise,
    work.alongside,
  );
  const measured = new Map(found.map((day) => [keyOf(day), day]));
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
  const replaced = decided("replace", "remove").map(({ facts }) => facts);
  const summary: SummaryRow[][] = [];
  if (replaced.length) {
    const draft = await draftOf(work, batch, replaced);
    const keepsFresh = draft.kept.some((facts) => own.has(facts) && measured.has(keyOf(facts)));
    summary.push(keepsFresh ? await draft.summarise() : likelySummary);
    await write(work, batch, draft);
  }
  const reshared = decided("reshare").map(({ facts }) => facts);
  if (reshared.length) summary.push(await reshare(work, batch, reshared));
  return { decisions, warning, summary: summary.flat() };
}
