// The doubts that follow from what the store holds and what runs have noted. Pure.
import { addDays, type Day, type DayRange, daysOf, monthOf, startOfDayMs } from "../../base/values/day.js";
import { groupBy, groupsOf } from "../../base/values/grouping.js";
import { Money } from "../../base/values/money.js";
import { type Rules, rulesSchema } from "../../data/settings/schema.js";
import { totalCost } from "../allocation/amounts.js";
import { type BillDay, isProduct, keyOf } from "../allocation/bill-day.js";
import type { Doubt } from "../doubts/doubt.js";
import { gapsAmong } from "../doubts/gaps.js";
import { type DayInDoubt, mergeDays } from "../doubts/merge.js";
import * as say from "../doubts/wording.js";
import type { SourceDay } from "../intake/ledger.js";
import { type Calendar, standingOf } from "./calendar.js";
import { type CloudEvidence, cloudDoubts } from "./cloud-doubts.js";
import { isDated, type Rediscounted } from "./discounts.js";
import { type Computed, isStoredForAccount } from "./facts.js";
import { billOf, type Note, ODDITIES, ofKind, rangeOf } from "./notes.js";

export interface Evidence extends Pick<CloudEvidence, "cover" | "currency"> {
  /** Enough of the stored bills to stand for all. */
  readonly stored: readonly Computed[];
  /** Work that no bill may cover. */
  readonly work: readonly SourceDay[];
  readonly notes: readonly Note[];
  /** The days of which a source has held something. */
  readonly daysOf: (source: SourceDay["source"]) => readonly Day[];
  readonly calendar: Calendar;
  /** The bills that still lack a dated discount. */
  readonly rediscounted: readonly Rediscounted[];
}

/** Billing that ends this long before the work does is incomplete, and not just rounded to its hour. */
const UNBILLED_MS = 2 * 3_600_000;

/** A bill that ends this soon after midnight can be the idle end of the day before. */
const IDLE_TAIL_MS = 2 * 3_600_000;

const EVERYWHERE = { account_id: null, workspace_id: null, resource_id: null };

type Place = Pick<DayInDoubt, "day" | "account_id" | "workspace_id" | "resource_id">;

const at = ({ billing_date: day, account_id, workspace_id, bill_id: resource_id }: BillDay): Place => ({
  day,
  account_id,
  workspace_id,
  resource_id,
});

function spanOfDays(days: readonly { readonly billing_date: Day }[]): DayRange {
  const sorted = days.map(({ billing_date }) => billing_date).sort();
  return { from: sorted[0] as Day, to: sorted.at(-1) as Day };
}

/** Work on a day without a bill, and on the newest billed day work well after its billing ends. */
function unbilled(
  billed: readonly Computed[],
  work: readonly SourceDay[],
  lastBilled: Day | undefined,
): DayInDoubt[] {
  if (billed.length === 0) return [];
  const spans = new Map(
    [...groupBy(billed, ({ bill_id }) => bill_id)].map(([id, own]) => [id, spanOfDays(own)]),
  );
  const billedDays = new Set(billed.map(({ billing_date }) => billing_date));
  const isBilled = new Set(billed.map(({ billing_date, bill_id }) => `${billing_date} ${bill_id}`));
  const newest = billed.filter(({ billing_date }) => billing_date === lastBilled);
  // Storage is billed for a whole day at once, so work is held against the bills of its own kind where it has any.
  const billedUntil = (id: string): number => {
    const alike = newest.filter(({ bill_id }) => (isProduct(id) ? bill_id === id : !isProduct(bill_id)));
    return Math.max(
      ...(alike.length ? alike : newest).map(({ lastUsageMs }) => lastUsageMs ?? Number.POSITIVE_INFINITY),
    );
  };
  const whole = spanOfDays(billed);
  const inside = ({ from, to }: DayRange, day: Day): boolean => from < day && day < to;
  return work.flatMap(({ day, last_work_ms, ...bill }): DayInDoubt[] => {
    // A warehouse that was never billed may belong to an account whose usage is not read.
    const span = spans.get(bill.bill_id);
    if (!span) return [];
    if (
      newest.length &&
      day === lastBilled &&
      Number(last_work_ms) >= billedUntil(bill.bill_id) + UNBILLED_MS
    )
      return [{ kind: "partial_day", day, ...EVERYWHERE, say: say.partialDay }];
    const isMissing =
      !isBilled.has(`${day} ${bill.bill_id}`) &&
      (inside(span, day) || (inside(whole, day) && !billedDays.has(day)));
    return isMissing
      ? [{ kind: "missing_usage", ...at({ ...bill, billing_date: day }), say: say.missingUsage }]
      : [];
  });
}

function aboutDays(
  days: readonly Computed[],
  notes: readonly Note[],
  history: ReadonlySet<Day>,
): DayInDoubt[] {
  const waiting = groupBy(ofKind(notes, "waiting"), (note) => keyOf(billOf(note)));
  return days.flatMap((day) => {
    const found: DayInDoubt[] = [];
    const own = waiting.size ? waiting.get(keyOf(day)) : undefined;
    const bill =
      own?.find(({ detail }) => detail === "bill") ?? own?.find(({ detail }) => detail === "piece");
    const lacksHistory = own?.some(({ detail }) => detail === "history");
    const amount = (): string | null =>
      day.dbu_cost === null && day.cloud_cost === null ? null : totalCost(day).toFixed(2);
    // What kept it awake into an export's first day is in the export before.
    const isTail = (): boolean =>
      !history.has(addDays(day.billing_date, -1)) &&
      (day.lastUsageMs ?? Number.POSITIVE_INFINITY) <= startOfDayMs(day.billing_date) + IDLE_TAIL_MS &&
      history.has(day.billing_date);
    if (bill) found.push({ kind: "kept", ...at(day), topic: "bill", amount: bill.amount, say: say.keptBill });
    else if (lacksHistory && day.work)
      found.push({ kind: "kept", ...at(day), topic: "shares", amount: amount(), say: say.keptShares });
    if ((lacksHistory && !day.work) || (day.isUnobserved && !new Money(day.dbu).isZero() && !isTail()))
      found.push({ kind: "missing_history", ...at(day), amount: amount(), say: say.missingHistory });
    if (day.pricedRows < day.usageRows && !new Money(day.unpriced).isZero())
      found.push({
        kind: "unpriced",
        ...at(day),
        quantity: day.unpriced,
        say: say.unpriced(day.currency, isProduct(day.bill_id) ? "units" : "DBUs"),
      });
    return found;
  });
}

/** The settings in which two sets of rules differ. Dated discounts are no rules. */
function differences(a: Rules, b: Rules): string[] {
  const flat = ({ allocation, pricing }: Rules): Record<string, unknown> => ({
    ...allocation,
    currency: pricing.currency,
    discounts: pricing.discounts.filter((one) => !isDated(one)),
  });
  const [first, second] = [flat(a), flat(b)];
  return Object.keys({ ...first, ...second }).filter(
    (key) => JSON.stringify(first[key]) !== JSON.stringify(second[key]),
  );
}

function mixedSettings(days: readonly Computed[]): DayInDoubt[] {
  return groupsOf(
    days.filter(({ settings }) => settings),
    ({ billing_date }) => monthOf(billing_date),
  ).flatMap((month) => {
    const sets = groupsOf(month, ({ settings }) => settings ?? "");
    if (sets.length === 1) return [];
    const used = sets.map(([{ settings }]) => rulesSchema.parse(JSON.parse(settings ?? "")));
    const names = [
      ...new Set(used.flatMap((rules) => used.flatMap((other) => differences(rules, other)))),
    ].sort();
    if (names.length === 0) return [];
    const topic = monthOf(month[0].billing_date);
    return daysOf(spanOfDays(month)).map(
      (day): DayInDoubt => ({
        kind: "mixed_settings",
        day,
        ...EVERYWHERE,
        topic,
        say: say.mixedSettings(names),
      }),
    );
  });
}

/** The days on which only warehouses were charged, in months in which others were charged whole. */
function mixedScope(days: readonly Computed[], notes: readonly Note[]): DayInDoubt[] {
  const stored = days.filter(isStoredForAccount);
  const months = new Set(stored.map(({ billing_date }) => monthOf(billing_date)));
  const whole = new Set([
    ...ofKind(notes, "whole").map(rangeOf).flatMap(daysOf),
    ...stored.map(({ billing_date }) => billing_date),
  ]);
  return [...new Set(days.map(({ billing_date }) => billing_date))]
    .filter((day) => months.has(monthOf(day)) && !whole.has(day))
    .map((day) => ({ kind: "mixed_settings", day, ...EVERYWHERE, topic: "scope", say: say.mixedScope }));
}

function oddities(notes: readonly Note[]): DayInDoubt[] {
  return ofKind(notes, ...ODDITIES).flatMap((note) => {
    const wording = say.ODDITY_WORDING[note.kind];
    const kind = note.kind === "other_unit" || note.kind === "other_currency" ? note.kind : "implausible";
    const topic = `${note.kind} ${note.detail}`;
    return wording
      ? [
          {
            kind,
            ...at(billOf(note)),
            topic,
            quantity: note.quantity ?? note.amount,
            say: wording(note.detail),
          },
        ]
      : [];
  });
}

export function findDoubts({ stored: days, work, notes, calendar, ...covers }: Evidence): Doubt[] {
  const billed = days.filter(({ usageRows, settings }) => usageRows || !settings);
  const history = new Set([
    ...covers.daysOf("history"),
    ...days.flatMap((day) => (day.work && !isProduct(day.bill_id) ? [day.billing_date] : [])),
  ]);
  const lastBilled = covers.daysOf("usage").toSorted().at(-1);
  const covered = [
    ...history,
    ...covers.daysOf("usage"),
    ...covers.daysOf("events"),
    ...billed.map(({ billing_date }) => billing_date),
  ];
  const gaps = gapsAmong(new Set(covered.filter((day) => day < calendar.today)))
    .flatMap(daysOf)
    .map((day): DayInDoubt => ({ kind: "gap", day, ...EVERYWHERE, say: say.gap }));
  const ofCloud = cloudDoubts({ ...covers, stored: days, notes, today: calendar.today, lastBilled });
  // Days that were skipped on purpose are nobody's to doubt.
  const inSources = [...unbilled(billed, work, lastBilled), ...gaps, ...oddities(notes), ...ofCloud].filter(
    ({ day }) => standingOf(calendar, day),
  );
  return mergeDays([
    ...inSources,
    ...aboutDays(days, notes, history),
    ...ofKind(notes, "unlabelled").map(
      (note): DayInDoubt => ({
        kind: "missing_labels",
        ...at(billOf(note)),
        topic: note.detail,
        amount: note.amount,
        say: say.missingLabel(note.detail),
      }),
    ),
    ...mixedSettings(days),
    ...mixedScope(days, notes),
    ...covers.rediscounted.map(
      ({ billing_date: day, amount }): DayInDoubt => ({
        kind: "mixed_settings",
        day,
        ...EVERYWHERE,
        topic: `discount ${monthOf(day)}`,
        amount,
        quantity: amount,
        say: say.otherDiscount,
      }),
    ),
  ]);
}
