// The bindings by which the SQL files are bounded in time.

import { type Day, type DayRange, startOfDayMs, timeOfMs } from "../values/day.js";
import { date, numeric, type Sql, timestamp } from "./sql.js";

export const DAY_MS = 86_400_000;

/** From `since` up to, but not including, `until`, in milliseconds. */
export interface Span {
  readonly since: number;
  readonly until: number;
}

export const spanOf = ({ from, to }: DayRange): Span => ({
  since: startOfDayMs(from),
  until: startOfDayMs(to) + DAY_MS,
});

export const dayOfMs = (ms: number): Day => timeOfMs(ms).slice(0, 10) as Day;
export const daysIn = ({ since, until }: Span): DayRange => ({
  from: dayOfMs(since),
  to: dayOfMs(until - 1),
});

export const dayBounds = ({ from, to }: DayRange): Record<"from" | "to", Sql> => ({
  from: date(from),
  to: date(to),
});

export function timeBounds({ since, until }: Span): Record<"since" | "until" | "since_ms" | "until_ms", Sql> {
  return {
    since: timestamp(timeOfMs(since)),
    until: timestamp(timeOfMs(until)),
    since_ms: numeric(since),
    until_ms: numeric(until),
  };
}
