// What a budget limits, and over how long. Quarters and years are those of the calendar.
import { addMonths, type DayRange, type Month, monthRange } from "../../base/values/day.js";

export const LIMIT_KINDS = ["dbu", "cloud", "total"] as const;
export type LimitKind = (typeof LIMIT_KINDS)[number];

export type Period = "month" | "quarter" | "year";
const MONTHS: Readonly<Record<Period, number>> = { month: 1, quarter: 3, year: 12 };

/** Thousands of limits ask for the same few. */
const ranges = new Map<string, DayRange>();

/** The period that holds a month. */
export function periodRange(period: Period, month: string): DayRange {
  const known = ranges.get(period + month);
  if (known) return known;
  const first = addMonths(month as Month, -((Number(month.slice(5)) - 1) % MONTHS[period]));
  const range = { from: monthRange(first).from, to: monthRange(addMonths(first, MONTHS[period] - 1)).to };
  ranges.set(period + month, range);
  return range;
}
