import { addDays, addMonths, type DayRange, daysBetween, type Month, monthOf, monthRange } from "./day.js";

export function monthsOf({ from, to }: DayRange): Month[] {
  const months: Month[] = [];
  for (let month = monthOf(from); month <= monthOf(to); month = addMonths(month, 1)) months.push(month);
  return months;
}

export const dayCount = ({ from, to }: DayRange): number => daysBetween(from, to) + 1;

export const isWholeMonths = ({ from, to }: DayRange): boolean =>
  from === monthRange(monthOf(from)).from && to === monthRange(monthOf(to)).to;

/** As many calendar months where the range is whole months; otherwise as many days. */
export function periodBefore(range: DayRange): DayRange {
  const from = isWholeMonths(range)
    ? monthRange(addMonths(monthOf(range.from), -monthsOf(range).length)).from
    : addDays(range.from, -dayCount(range));
  return { from, to: addDays(range.from, -1) };
}
