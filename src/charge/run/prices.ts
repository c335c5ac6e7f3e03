// A price is a fact about its days too, but only while it comes from the same list, and that is no older than before.
import { type Day, daysOf, inAny, rangesOf } from "../../base/values/day.js";
import { SYSTEM_PRICES } from "../../data/settings/schema.js";
import { type Note, noteOfDays, ofKind, rangeOf } from "./notes.js";
import type { State } from "./state.js";

/** The notes of the stored days that were priced from another table than `table`. */
export function pricedElsewhere({ notes, billedDays, calendar }: State, table: string): Note[] {
  const noted = ofKind(notes, "other_prices");
  // Earlier versions did not note the table, and may have read the default one.
  const before = ofKind(notes, "prices")[0]?.detail ?? (calendar.computed.length ? SYSTEM_PRICES : table);
  if (before === table) return noted;
  const rest = rangesOf(billedDays.filter((day) => !inAny(noted.map(rangeOf), day)));
  return [
    ...noted.filter(({ detail }) => detail !== table),
    ...rest.map((range) => noteOfDays("other_prices", range, before)),
  ];
}

/** The same notes once some days have been written. */
export const withoutDays = (notes: readonly Note[], written: ReadonlySet<Day>): Note[] =>
  notes.flatMap((note) =>
    rangesOf(daysOf(rangeOf(note)).filter((day) => !written.has(day))).map((range) =>
      noteOfDays(note.kind, range, note.detail),
    ),
  );

/** `lastPriced` is the last day on which the present list begins or ends a price. An older export ends too soon. */
export function takesNewPrices(
  state: State,
  elsewhere: readonly Note[],
  lastPriced: Day | null,
): (day: Day) => boolean {
  const unknown = state.covered.filter(({ source, day }) => source === "prices" && day > (lastPriced ?? ""));
  return (day) => !inAny(elsewhere.map(rangeOf), day) && !unknown.some((change) => change.day <= day);
}
