// Which stored days lack the labels that rules go by, or have no workloads of their own at all. Pure.
import { type Day, daysOf, holds, rangesOf } from "../../base/values/day.js";
import { groupBy } from "../../base/values/grouping.js";
import { type Labels, labelNames, labelsFor } from "../../data/settings/rules.js";
import { bookOn } from "../../data/store/matching/book.js";
import { isProduct, keyOf } from "../allocation/bill-day.js";
import { isInOpenMonth, standingOf } from "./calendar.js";
import type { Facts } from "./facts.js";
import { billOf, type Note, noteOfBill, noteOfDays, ofKind, rangeOf } from "./notes.js";
import type { State } from "./state.js";
import type { Decision } from "./verdict.js";

const namesIn = (note: Note | undefined): string[] => JSON.parse(note?.detail ?? "[]");

type Known = Pick<State, "calendar" | "notes" | "shelf">;

/** Open months go by the settings, and closed ones by their own rules. */
const wantedOn = ({ calendar, shelf }: Known, today: Labels, day: Day): string[] =>
  labelNames(isInOpenMonth(calendar, day) ? today : labelsFor(bookOn(shelf, day).rules));

/** The days to compute again, each with the labels that it lacks: none where it only lacks its workloads. */
export function daysToLabel(state: Known, days: readonly Day[], today: Labels): Map<Day, string[]> {
  const notes = ofKind(state.notes, "labels");
  return new Map(
    [...new Set(days)].flatMap((day) => {
      const note = notes.find((one) => holds(rangeOf(one), day));
      const lacking = wantedOn(state, today, day).filter((name) => !namesIn(note).includes(name));
      const isStale = lacking.length > 0 || (!note && isInOpenMonth(state.calendar, day));
      return isStale && standingOf(state.calendar, day) ? [[day, lacking] as const] : [];
    }),
  );
}

/** The labels that any of the days was computed without. */
export function labelsLacking(
  notes: readonly Note[],
  days: readonly Day[],
  wanted: Partial<Labels>,
): string[] {
  const own = days.map((day) => namesIn(ofKind(notes, "labels").find((note) => holds(rangeOf(note), day))));
  return labelNames(wanted).filter((name) => own.some((names) => !names.includes(name)));
}

/** Whether a look at a day may give it labels: it lacks some, or one of its bills did for want of history. */
export const mayTakeLabels = (
  { toLabel, state }: { toLabel: ReadonlyMap<Day, unknown>; state: Known },
  day: Day,
): boolean =>
  toLabel.has(day) || state.notes.some(({ kind, first_day }) => kind === "unlabelled" && first_day === day);

/** Without those about labels that are no longer asked for. */
export const stillWanted = (state: Known, today: Labels): Note[] =>
  state.notes.filter(
    (note) =>
      note.kind !== "unlabelled" || wantedOn(state, today, note.first_day).includes(note.detail ?? ""),
  );

export interface Labelling {
  /** The bills that were settled, and what became of those that were not left alone. */
  readonly bills: readonly Facts[];
  readonly decisions: readonly Decision[];
  /** The labels that they were computed with, those that a day lacked before, and those that its files lack. */
  readonly read: readonly string[];
  readonly lacked: (day: Day) => readonly string[];
  readonly absent: (day: Day) => readonly string[];
}

/** The notes, once some days have been computed. */
export function afterLabelling(
  notes: readonly Note[],
  { bills, decisions, read, lacked, absent }: Labelling,
): Note[] {
  const days = new Set(bills.map(({ billing_date }) => billing_date));
  const detail = JSON.stringify(read);
  const labelled = [
    ...ofKind(notes, "labels").flatMap((note) =>
      daysOf(rangeOf(note)).flatMap((day) => (days.has(day) ? [] : { day, detail: note.detail })),
    ),
    ...[...days].map((day) => ({ day, detail })),
  ];
  const anew = new Map(
    decisions.flatMap((one) =>
      ["replace", "remove"].includes(one.verdict.action) ? [[keyOf(one.facts), one.now] as const] : [],
    ),
  );
  const unlabelled = bills.flatMap((facts) => {
    const [isAnew, day] = [anew.has(keyOf(facts)), facts.billing_date];
    const bill = isAnew ? anew.get(keyOf(facts)) : facts.stored;
    if (isProduct(facts.bill_id) || !bill?.work) return [];
    return (isAnew ? absent(day) : lacked(day)).map((name) =>
      noteOfBill("unlabelled", facts, name, bill.dbu_cost),
    );
  });
  return [
    ...notes.filter(
      (note) => note.kind !== "labels" && (note.kind !== "unlabelled" || !anew.has(keyOf(billOf(note)))),
    ),
    ...[...groupBy(labelled, (one) => one.detail)].flatMap(([names, own]) =>
      rangesOf(own.map(({ day }) => day)).map((range) => noteOfDays("labels", range, names)),
    ),
    ...unlabelled,
  ];
}
