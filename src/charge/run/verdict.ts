// What becomes of a bill: whether it makes its day due, and what is done with it then. Pure, so that every edge has a test.
import type { Day } from "../../base/values/day.js";
import { byText, groupBy } from "../../base/values/grouping.js";
import { Money } from "../../base/values/money.js";
import { isProduct, type WarehouseDay } from "../allocation/bill-day.js";
import { type Calendar, standingOf } from "./calendar.js";
import type { Awaited, Bill, Facts, Measured, Stored } from "./facts.js";

/** What the sources have less of than when a bill was stored. */
export type Lack = "usage" | "statements" | "prices" | "events" | "cloud_cost";

/** A stored warehouse-day that was left as it is. */
export type KeptDay = WarehouseDay & {
  /** What the sources have less of than when it was stored. */
  readonly lacks: Lack;
};

export type Verdict =
  | { readonly action: "replace" | "remove" }
  /** The new bill is split by the stored shares. */
  | { readonly action: "reshare" }
  | { readonly action: "keep"; readonly lacks: Lack };

export interface Decision {
  readonly facts: Facts;
  /** As the sources give it. */
  readonly now: Measured | undefined;
  readonly verdict: Verdict;
  readonly waiting: readonly Awaited[];
}

export const equal = (a: string | null, b: string | null): boolean =>
  a === b || (a !== null && b !== null && new Money(a).eq(b));

/** The end of a day without its start, as retention or an export from a time of day leaves it. */
function isCutOff({ isOldest }: Facts, stored: Stored, bill: Bill): boolean {
  return (
    isOldest &&
    bill.usageRows < stored.usageRows &&
    bill.originalRows === bill.usageRows &&
    (bill.lastUsageMs ?? 0) >= (stored.lastUsageMs ?? stored.lastWorkMs ?? 0)
  );
}

/** Whether the bill is known to hold every record that the stored one was made of. */
function holdsStoredRecords({ stored, bill, waiting }: Facts): boolean {
  if (!stored || !bill?.remembered) return false;
  const { rows, quantity } = bill.remembered;
  return waiting.includes("bill") || (rows === stored.usageRows && equal(quantity, stored.quantity));
}

/** A bill that differs from the stored one is "whole" if it can stand in for it, and else a "piece". */
export function billChange(facts: Facts): "none" | "whole" | "piece" {
  const { stored, bill } = facts;
  if (!stored || !bill || stored.isAdopted) return "none";
  const sameCloud = bill.currency !== stored.currency || equal(bill.cloud_cost, stored.cloud_cost);
  const sameCount = bill.usageRows === stored.usageRows;
  if (sameCount && equal(bill.quantity, stored.quantity)) return sameCloud ? "none" : "whole";
  if (holdsStoredRecords(facts) || stored.usageRows === 0 || facts.hasMoved) return "whole";
  // With no record of what was stored, the rows must speak for themselves. A bill only ever gains rows.
  if (sameCount && equal(bill.dbu, stored.dbu)) return sameCloud ? "none" : "whole";
  if (
    bill.usageRows > stored.usageRows &&
    bill.originalRows > 0 &&
    new Money(bill.grossQuantity).plus("0.005").gte(stored.quantity)
  )
    return "whole";
  return sameCloud && (bill.usageRows === 0 || isCutOff(facts, stored, bill)) ? "none" : "piece";
}

/** Under other rules, the same statements may be other users'. */
const hasOtherStatements = (stored: Stored | undefined, now: Measured): boolean =>
  now.usersDiffer && now.settings === stored?.settings;

/** Whether statements that the stored shares were made from are missing. */
function lacksStatements({ stored, history }: Facts, now: Measured): boolean {
  if (history?.loses) return true;
  // Where the store remembers its statements it knows better than these counts, which may hold copies.
  return !history?.isKnown && (now.work < (stored?.work ?? 0) || hasOtherStatements(stored, now));
}

/** Whether anything is missing that sharpens the shares: the edges of the day, or the detail of copies. */
function lacksDetail({ history }: Facts, stored: Stored, now: Measured, isReset: boolean): boolean {
  const lessBusy = now.busyMinutes < stored.busyMinutes || now.busyMinutesBefore < stored.busyMinutesBefore;
  // Only the daily method charges for no statement that ends on another day.
  return (
    (stored.method !== "daily" && lessBusy) || (!isReset && history?.isPoorer === true && !history.isFuller)
  );
}

function lackOf(facts: Facts, stored: Stored, bill: Bill, now: Measured, isReset: boolean): Lack | undefined {
  if (bill.deliveredRows < stored.usageRows) return "usage";
  if (
    stored.cloud_cost !== null &&
    !isProduct(facts.bill_id) &&
    !(bill.hasDeliveredCloudCost && now.cloud_cost !== null)
  )
    return "cloud_cost";
  if (lacksStatements(facts, now) || lacksDetail(facts, stored, now, isReset)) return "statements";
  if (now.pricedRows < stored.pricedRows) return "prices";
  return (facts.history?.events ?? now.context) < stored.context ? "events" : undefined;
}

/**
 * Whether all of a stored bill is now on others. Stored cloud cost stands in wherever its source is gone, so
 * one that had nothing else has no bill only once its machines are another's.
 */
export function isVacated(facts: Facts): boolean {
  const { stored, bill, hasMoved } = facts;
  return !bill && (hasMoved || (stored?.usageRows === 0 && !stored.isAdopted));
}

/** What a bill waits for, once what this run has found is added to the notes. */
export function waitingOf(facts: Facts, hasNewDetail: boolean): Awaited[] {
  const { stored, bill, history, waiting } = facts;
  if (stored?.isAdopted) return [];
  const change = billChange(facts);
  const isSettled = change === "none" && bill?.usageRows === stored?.usageRows;
  const hasMoreEvents = !history?.isKnown && (history?.events ?? 0) > (stored?.context ?? 0);
  const found: Record<Awaited, boolean | undefined> = {
    bill:
      !isSettled &&
      (waiting.includes("bill") || (change === "whole" && (holdsStoredRecords(facts) || facts.hasMoved))),
    piece: !isSettled && (waiting.includes("piece") || change === "piece"),
    // A day that is first billed after its statements have gone lacks them from the start.
    history: waiting.includes("history") || (stored ? history?.gains : history?.loses),
    detail: waiting.includes("detail") || (stored && (history?.isFuller || hasNewDetail || hasMoreEvents)),
  };
  return (Object.keys(found) as Awaited[]).filter((awaited) => found[awaited]);
}

/** In the order in which they are tried. */
const REASONS = ["reset", "new", "recent", "bill", "price", "history", "detail", "repair", "labels"] as const;
export type DueReason = (typeof REASONS)[number];
export type DueDay = { readonly billing_date: Day; readonly reason: DueReason };

/** What has changed about a bill since it was stored. */
function changeOf(facts: Facts, force = false): DueReason | undefined {
  const { stored, bill, history, waiting } = facts;
  if (isVacated(facts)) return "bill";
  // An old day that the sources have lost altogether has expired; it has not been corrected.
  if (!bill || stored?.isAdopted) return undefined;
  if (!stored || billChange(facts) !== "none") return "bill";
  if (facts.isRepriced) return "price";
  if (bill.pricedRows > stored.pricedRows && (bill.currency === stored.currency || !stored.pricedRows))
    return "price";
  const canRedo = history !== undefined && !history.loses;
  if (waiting.includes("history") && (canRedo || force)) return "history";
  if (waiting.includes("detail") && canRedo && (history.isFuller || !history.isPoorer)) return "detail";
  return stored.isTorn ? "repair" : undefined;
}

/** One for each day, oldest first, with the first of its reasons. */
export function firstReasons(all: readonly DueDay[]): DueDay[] {
  const sorted = all.toSorted(
    (a, b) => byText(a.billing_date, b.billing_date) || REASONS.indexOf(a.reason) - REASONS.indexOf(b.reason),
  );
  return sorted.filter(({ billing_date }, n) => billing_date !== sorted[n - 1]?.billing_date);
}

export function dueDays(all: readonly Facts[], calendar: Calendar, force = false): DueDay[] {
  const due = [...groupBy(all, ({ billing_date }) => billing_date)].flatMap(([billing_date, own]) => {
    const standing = standingOf(calendar, billing_date);
    const reasons = standing === "watched" ? own.map((facts) => changeOf(facts, force)) : [standing];
    return reasons.flatMap((reason) => (reason ? { billing_date, reason } : []));
  });
  return firstReasons(due);
}

/** `now` is the bill as the sources give it, if they bill it. */
export function verdictOf(
  facts: Facts,
  now: Measured | undefined,
  isReset: boolean,
  force: boolean,
): Verdict {
  const { stored, bill, waiting } = facts;
  const keep = (lacks: Lack): Verdict => ({ action: "keep", lacks });
  if (!stored) return { action: "replace" };
  if (force && isReset) return { action: now ? "replace" : "remove" };
  if (isVacated(facts) && !now) return { action: "remove" };
  if (!bill || !now) return keep(stored.usageRows || stored.isAdopted ? "usage" : "cloud_cost");
  if (stored.isAdopted) {
    if (!now.usageRows) return keep("usage");
    return now.work || force ? { action: "replace" } : keep("statements");
  }
  const change = billChange(facts);
  const isGone = now.work === 0 && stored.work > 0;
  // Without a reset, force takes no charge from anyone for want of a source.
  if (force && (bill.deliveredRows > 0 || waiting.includes("history")) && now.usageRows > 0) {
    if (!isGone) return { action: "replace" };
    if (change !== "none" || facts.isRepriced || now.usageRows < stored.usageRows)
      return { action: "reshare" };
  }
  if (change === "piece" || (change === "none" && now.usageRows < stored.usageRows)) return keep("usage");
  const lacks = lackOf(facts, stored, bill, now, isReset);
  if (!lacks) return { action: "replace" };

  const hasNewBill =
    change === "whole" || facts.isRepriced || now.pricedRows > stored.pricedRows || stored.isTorn;
  const hasNewHistory = waiting.includes("history") || waiting.includes("detail");
  if (!hasNewBill && !hasNewHistory) return keep(lacks);
  // Something has come, so the day is redone from what the store remembers, as far as that goes.
  if (now.pricedRows < Math.min(stored.pricedRows, now.usageRows)) return keep("prices");
  const cannotShare = lacksStatements(facts, now) || now.context < stored.context;
  if (!cannotShare) return { action: "replace" };
  return hasNewBill && stored.rows ? { action: "reshare" } : keep(lacks);
}

/** What a bill still waits for once its verdict is carried out. */
export function waitingAfter(
  facts: Facts,
  now: Measured | undefined,
  { action }: Verdict,
  force: boolean,
): Awaited[] {
  const { stored, history } = facts;
  if (action === "remove" || stored?.isAdopted || (action === "replace" && force && stored)) return [];
  if (action === "replace") return history?.loses ? ["history"] : history?.isPoorer ? ["detail"] : [];
  const left = new Set(facts.waiting);
  if (now && !history?.isKnown && hasOtherStatements(stored, now)) left.add("history");
  if (action === "keep")
    return [...(billChange(facts) === "whole" && !left.has("bill") ? left.add("piece") : left)];
  // Its own history, should that come back, is better than the stored shares.
  return [...left.add("detail")].filter((awaited) => awaited !== "bill" && awaited !== "piece");
}
