import { dayBounds } from "../../base/sql/bounds.js";
import type { Row } from "../../base/sql/rows.js";
import { literal, numeric, raw } from "../../base/sql/sql.js";
import { type Day, type DayRange, daysOf, earlier, holds, inAny, later } from "../../base/values/day.js";
import { groupBy } from "../../base/values/grouping.js";
import { readAll } from "../../data/engines/steps.js";
import type { Rules } from "../../data/settings/schema.js";
import { type BillDay, byBill, isProduct, keyOf, PRODUCT_PREFIX } from "../allocation/bill-day.js";
import { withBillId } from "../allocation/bill-id.js";
import { acceptBill, type BillChecks, billChecks, priceRecords } from "../allocation/bills.js";
import { cloudOnBills } from "../allocation/cloud-places.js";
import { ALL_DAYS, emptySource, specOf } from "../allocation/inputs.js";
import { billsIn, KINDS, kindsIn, kindsOf, PRODUCTS } from "../allocation/kinds.js";
import { stageRecords } from "../allocation/records.js";
import { DATED } from "../intake/ledger.js";
import { anyUsage, isWhollyForgotten, rememberedUsage } from "../intake/records.js";
import { takesNewDiscounts } from "./calendar.js";
import { hasDiscounts } from "./discounts.js";
import { type CloudRows, cloudReads, withStoredCloudCost } from "./examine-cloud.js";
import { readHistory } from "./examine-history.js";
import {
  type Awaited,
  type Bill,
  billedOf,
  type Examined,
  type Facts,
  isStoredForAccount,
  type Stored,
  storedOf,
} from "./facts.js";
import type { Job } from "./job.js";
import { billOf, type Note, ofKind } from "./notes.js";
import { takesNewPrices } from "./prices.js";
import { mayTakeLabels } from "./relabel.js";
import { overBills } from "./state.js";
import { dueDays, equal, waitingOf } from "./verdict.js";

/** Well above the largest warehouse with all its clusters. */
const MOST_DBU_AN_HOUR = 50_000;

/** How many records have left a day's bill for another, now that their product is known. */
type Moved = BillDay & Record<"remembered_count" | "named_count", string>;

function hasMoved(stored?: Stored, bill?: Bill, moved?: Moved): boolean {
  if (!stored || !moved) return false;
  const rows = Math.max(
    Number(moved.remembered_count),
    isStoredForAccount(stored) ? 0 : Number(moved.named_count),
  );
  return rows > 0 && (bill?.usageRows ?? 0) + rows >= stored.usageRows;
}

function repricedIn(
  { state, changes, rediscounted, pricedElsewhere }: Job,
  rules: Rules,
): (stored?: Stored, bill?: Bill) => boolean {
  const keys = byBill(rediscounted);
  const mayChange = takesNewPrices(state, pricedElsewhere, changes.lastPriced);
  return (stored, bill) => {
    if (!stored || !bill || bill.usageRows !== stored.usageRows || bill.pricedRows < stored.pricedRows)
      return false;
    if (keys.has(keyOf(stored)) && takesNewDiscounts(state.calendar, stored.billing_date)) return true;
    const differs = bill.currency === stored.currency && !equal(bill.dbu_cost, stored.dbu_cost);
    return differs && mayChange(stored.billing_date) && hasDiscounts(stored, rules.pricing.discounts);
  };
}

type BillRows = BillChecks &
  CloudRows &
  Record<"bills" | "stored", Row> & { moved: Moved; odd: Note; called: Note };

async function readBills(
  job: Job,
  range: DayRange,
  rules: Rules,
  oldest: Day | undefined,
): Promise<Examined> {
  const { state, intake, watched, changes, forgetting } = job;
  const ends = changes.linked
    .filter(({ from, to }) => holds(range, from) !== holds(range, to))
    .flatMap(({ from, to }) => [from, to]);
  const linked = [...new Set(ends)]
    .filter((day) => !holds(range, day))
    .map((day) => ({ from: day, to: day }));
  const inputs = withStoredCloudCost(job, await intake.inputsFor(range, ...linked));
  const { hasRepeats, hasOtherProducts, warning } = await stageRecords(inputs, range, {
    linked,
    usage: anyUsage(inputs),
    days: inputs.memory ? ALL_DAYS : watched,
    stored: { tables: state.tables, forgotten: isWhollyForgotten("billing_date", forgetting) },
  });
  // The records of other days are staged only to be remembered.
  const days = { from: later(range.from, watched.from), to: earlier(range.to, watched.to) };
  const priced = await priceRecords(inputs, rules, days);
  const bindings = {
    ...billsIn(state.tables, kindsOf(state.outline).includes(PRODUCTS) ? KINDS : kindsIn(inputs)),
    ...dayBounds(days),
    remembered_usage: withBillId(inputs, rememberedUsage(inputs) ?? emptySource(specOf(inputs, "usage"))),
    usage_columns: raw(
      "usage_date, account_id, workspace_id, bill_id, record_id, record_type, usage_unit, usage_quantity",
    ),
    has_repeats: raw(String(hasRepeats)),
    cloud_on_bills: cloudOnBills(inputs),
    currency: literal(priced.currency),
    most_dbu_an_hour: numeric(MOST_DBU_AN_HOUR),
  };
  const read = await readAll<BillRows>(inputs.engine, {
    ...billChecks(),
    bills: overBills("billed_days", bindings),
    stored: [...state.billedDays, ...state.tornDays].some((day) => holds(days, day))
      ? overBills("stored_days", bindings)
      : undefined,
    moved: inputs.accountDays && overBills("moved_records", bindings),
    odd: overBills("oddities", bindings),
    called: hasOtherProducts ? overBills("other_products", bindings) : undefined,
    ...cloudReads(inputs, bindings),
  });
  const billed = acceptBill(priced, read);
  const [bills, stored, moved] = [
    byBill(read.bills.map(billedOf)),
    byBill(read.stored.map(storedOf)),
    byBill(read.moved),
  ];
  const waiting = groupBy(ofKind(state.notes, "waiting"), (note) => keyOf(billOf(note)));
  const isRepriced = repricedIn(job, rules);
  const replaced = byBill(read.replaced);
  const first =
    oldest ?? [...bills.values()].flatMap((bill) => (bill.usageRows ? bill.billing_date : [])).sort()[0];
  const facts = [...new Map<string, BillDay>([...bills, ...stored])].map(
    ([key, { billing_date, account_id, workspace_id, bill_id }]): Facts => {
      const kept = stored.get(key);
      return {
        billing_date,
        account_id,
        workspace_id,
        bill_id,
        stored: kept && job.faulty.has(key) ? { ...kept, isTorn: true } : kept,
        bill: bills.get(key),
        waiting: [
          ...(waiting.get(key)?.map(({ detail }) => detail as Awaited) ?? []),
          ...(kept && replaced.has(key) ? ["detail" as const] : []),
        ],
        hasMoved: hasMoved(kept, bills.get(key), moved.get(key)),
        isRepriced: isRepriced(kept, bills.get(key)),
        isOldest: billing_date === first,
      };
    },
  );
  const notes = [...read.odd, ...read.unplaced, ...read.called];
  return { range, billed, facts, notes, classic: read.classic, warning };
}

/** Adds to what each bill waits for. Rows that have other values than before count as detail, unless they are poorer. */
function withWaiting({ changes }: Job, { facts, history }: Examined): Facts[] {
  const rewritten = [...changes.changed, ...(history?.changed ?? [])].filter(
    ({ source, change }) => change === "rewritten" && (source === "usage" || source === "history"),
  );
  const keys = new Set(rewritten.map((change) => keyOf({ ...change, billing_date: change.day })));
  const gained = groupBy(changes.gained, ({ bill_id }) => bill_id);
  return facts.map((one) => {
    const spans = gained.get(isProduct(one.bill_id) ? PRODUCT_PREFIX : one.bill_id) ?? [];
    const isRewritten = keys.has(keyOf(one)) && !one.history?.isPoorer;
    return { ...one, waiting: waitingOf(one, inAny(spans, one.billing_date) || isRewritten) };
  });
}

export const oldestAmong = (examined: readonly Examined[]): Day | undefined =>
  examined.map(({ facts }) => facts.find(({ isOldest }) => isOldest)).find(Boolean)?.billing_date;

/** `oldest` is the first day with usage that the job has met so far. History is read only if anything may come of it. */
export async function examine(job: Job, range: DayRange, rules: Rules, oldest?: Day): Promise<Examined> {
  const bills = await readBills(job, range, rules, oldest);
  const facts = withWaiting(job, bills);
  const needsHistory =
    job.check ||
    job.changes.unread.some((day) => holds(range, day)) ||
    job.changes.changed.some(
      ({ source, day }) =>
        source !== "usage" && source !== "cloud_cost" && source in DATED && holds(range, day),
    ) ||
    facts.some(({ waiting }) => waiting.length) ||
    daysOf(range).some((day) => mayTakeLabels(job, day)) ||
    dueDays(facts, job.state.calendar).length > 0;
  if (!needsHistory) return { ...bills, facts };
  const examined = await readHistory(job, bills);
  return { ...examined, facts: withWaiting(job, examined) };
}
