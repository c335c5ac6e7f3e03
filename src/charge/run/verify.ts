import { addDays, type Day, FIRST_DAY, holds, parseRange, rangesOf } from "../../base/values/day.js";
import { Money } from "../../base/values/money.js";
import { AccessError } from "../../data/engines/databricks/grants.js";
import type { Session } from "../../data/session.js";
import { type CommonOptions, withSession } from "../../data/session.js";
import type { Rules } from "../../data/settings/schema.js";
import { openStore } from "../../data/store/open.js";
import { type Amounts, addAmounts } from "../allocation/amounts.js";
import { findFaults } from "../allocation/audit.js";
import { batchesOf } from "../allocation/batches.js";
import { byKey, forResult, isProduct, keyOf, type WarehouseDay } from "../allocation/bill-day.js";
import { inSmallerRanges } from "../allocation/scans.js";
import { type Doubt, readDoubts } from "../doubts/doubt.js";
import { Exports } from "../intake/files.js";
import { wasComputed } from "./calendar.js";
import { examine, oldestAmong } from "./examine.js";
import type { Examined, Facts } from "./facts.js";
import { batchSize, type Job, startJob } from "./job.js";
import { addNotes, noteOfDays } from "./notes.js";
import { billedDays } from "./plan.js";
import { billChange } from "./verdict.js";

export interface VerifyOptions extends CommonOptions {
  readonly from?: string;
  readonly to?: string;
}

export type Difference = WarehouseDay & {
  readonly cause: string;
  readonly billed: Amounts;
  readonly stored: Amounts;
};

export interface VerifyResult {
  readonly ok: boolean;
  readonly currency_code: string;
  /** Warehouse-days compared, and their totals on either side. */
  readonly checked: number;
  /** How many of those are product-days. */
  readonly checked_products: number;
  readonly billed: Amounts;
  readonly stored: Amounts;
  readonly differences: readonly Difference[];
  readonly doubts: readonly Doubt[];
  /** Warehouse-days that could not be compared. */
  readonly not_checked: {
    /** Billed, on days that no run has covered. */
    readonly not_computed: number;
    /** Stored, on days that the source no longer holds. */
    readonly expired: number;
    /** Written by another tool. */
    readonly adopted: number;
  };
}

const MEASURES = ["dbu", "dbu_cost", "cloud_cost"] as const;
const MORE_STATEMENTS = "history has statements that the stored shares lack";

const wouldShift = ({ stored, bill, history, waiting }: Facts): boolean =>
  Boolean(stored && bill && history && !history.loses && waiting.includes("history"));

function causeOf(facts: Facts, fault: string | undefined, pricing: Rules["pricing"]): string | undefined {
  const { stored, bill } = facts;
  if (fault) return fault;
  const differs = (measure: (typeof MEASURES)[number]): boolean => {
    const [billed = null, charged = null] = [bill?.[measure], stored?.rows?.[measure]];
    return billed === null || charged === null ? billed !== charged : !new Money(billed).eq(charged);
  };
  if (!MEASURES.some(differs)) return wouldShift(facts) ? MORE_STATEMENTS : undefined;
  if (!stored?.rows) return "billed but not stored";
  if (facts.hasMoved) return "some of its usage belongs to another product";
  if ((bill?.usageRows ?? 0) < stored.usageRows) return "the source has fewer usage rows than were stored";
  if (differs("dbu")) return "the billed DBUs have changed";
  const storedPricing = stored.settings && JSON.stringify((JSON.parse(stored.settings) as Rules).pricing);
  if (storedPricing !== JSON.stringify(pricing)) return "stored with other pricing settings";
  const isRebilled = bill && !new Money(bill.quantity).eq(stored.quantity) && isProduct(facts.bill_id);
  if (isRebilled) return "the billed usage has changed";
  return differs("dbu_cost") ? "the price has changed" : "the cloud cost has changed";
}

/** A run scans old history in tables, and audits the store, only when it is told to, since that costs money. */
async function askForRecount({ engine, warn }: Session, days: readonly Day[]): Promise<void> {
  const ranges = rangesOf(days);
  if (ranges.length === 0) return;
  try {
    await engine.openStore("write");
    await addNotes(
      engine,
      ranges.map((range) => noteOfDays("recount", range)),
    );
  } catch (error) {
    if (!(error instanceof AccessError)) throw error;
    warn(
      "The next run cannot be told of these days without the right to write the store. Verify as someone who has it.",
    );
  }
}

async function allFacts(job: Job): Promise<Facts[]> {
  const days = billedDays(job).filter((day) => holds(job.watched, day));
  const examined: Examined[] = [];
  for (const range of batchesOf(days, [], batchSize(job, days)))
    await inSmallerRanges(range, async (part) =>
      examined.push(await examine(job, part, job.rules, oldestAmong(examined))),
    );
  return examined.flatMap(({ facts }) => facts);
}

/** Compares the stored rows with the bill in the sources, priced by today's settings, and recounts the statements. */
export function verify(options: VerifyOptions = {}): Promise<VerifyResult> {
  return withSession(options, async (session) => {
    const { engine } = session;
    const range = parseRange(options, { from: FIRST_DAY, to: addDays(session.today, -1) });
    await openStore(engine, "read");
    const purpose = { rules: session.settings, force: false, dryRun: true, check: range };
    const job = await startJob(session, await Exports.open(session, false), {}, purpose);
    const [{ state }, all] = [job, await allFacts(job)];
    const faults = new Map((await findFaults(engine, range, {})).map((found) => [keyOf(found), found.fault]));

    const delivered = all.filter(({ bill }) => bill?.deliveredRows || bill?.hasDeliveredCloudCost);
    const deliveredDays = new Set(delivered.map(({ billing_date }) => billing_date));
    const not_checked = { not_computed: 0, expired: 0, adopted: 0 };
    const checked = all.filter((facts) => {
      const { billing_date: day, stored, bill } = facts;
      // Retention eats into the source's first day before it drops it.
      const isFading =
        facts.isOldest &&
        (bill?.usageRows ?? 0) < (stored?.usageRows ?? 0) &&
        billChange(facts) === "none" &&
        day !== state.outline[0]?.billing_date;
      if (faults.has(keyOf(facts)) || wouldShift(facts)) return true;
      if (stored?.isAdopted) not_checked.adopted++;
      else if (!stored && !wasComputed(state.calendar, day)) not_checked.not_computed++;
      else if (!deliveredDays.has(day) || isFading) not_checked.expired++;
      else return true;
      return false;
    });

    const totals = (some: readonly Facts[]): Pick<VerifyResult, "billed" | "stored"> => ({
      billed: addAmounts(some.flatMap(({ bill }) => bill ?? [])),
      stored: addAmounts(some.flatMap(({ stored }) => stored?.rows ?? [])),
    });
    const differences = checked.sort(byKey).flatMap((facts) => {
      const cause = causeOf(facts, faults.get(keyOf(facts)), job.rules.pricing);
      return cause ? [{ ...forResult(facts), cause, ...totals([facts]) }] : [];
    });
    if (!job.intake.memory)
      await askForRecount(
        session,
        checked
          .filter((facts) => wouldShift(facts) || faults.has(keyOf(facts)))
          .map(({ billing_date }) => billing_date),
      );
    return {
      ok: differences.length === 0,
      currency_code: job.changes.currency,
      checked: checked.length,
      checked_products: checked.filter(({ bill_id }) => isProduct(bill_id)).length,
      ...totals(checked),
      differences,
      doubts: await readDoubts(engine, range),
      not_checked,
    };
  });
}
