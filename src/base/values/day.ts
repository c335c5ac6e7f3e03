import dayjs from "dayjs";
import utc from "dayjs/plugin/utc.js";
import { InputError } from "../errors.js";

dayjs.extend(utc);

/** A UTC date, YYYY-MM-DD. Days compare and sort as text. */
export type Day = string & { readonly unit: "day" };
/** A UTC month, YYYY-MM. */
export type Month = string & { readonly unit: "month" };

/** Both ends are included. */
export interface DayRange {
  readonly from: Day;
  readonly to: Day;
}

/** Before any Databricks bill: stands for "since the beginning". */
export const FIRST_DAY = "2000-01-01" as Day;
export const LAST_DAY = "9999-12-31" as Day;

const format = (date: dayjs.Dayjs): Day => date.format("YYYY-MM-DD") as Day;

export function isDay(text: string): text is Day {
  return /^\d{4}-\d\d-\d\d$/.test(text) && format(dayjs.utc(text)) === text;
}

/** `where` names the flag or key that the text came from. */
export function parseDay(text: string, where: string): Day {
  if (isDay(text)) return text;
  throw new InputError(`${where}: "${text}" is not a date. Write it as YYYY-MM-DD.`);
}

export function parseMonth(text: string, where: string): Month {
  if (isDay(`${text}-01`)) return text as Month;
  throw new InputError(`${where}: "${text}" is not a month. Write it as YYYY-MM.`);
}

/** The `--from` and `--to` of a command; an end left out comes from `fallback`. */
export function parseRange(
  given: { readonly from?: string; readonly to?: string },
  fallback: DayRange = { from: FIRST_DAY, to: LAST_DAY },
): DayRange {
  const from = given.from === undefined ? fallback.from : parseDay(given.from, "--from");
  const to = given.to === undefined ? fallback.to : parseDay(given.to, "--to");
  if (from > to) throw new InputError(`--from ${from} is after --to ${to}. Give the earlier day first.`);
  return { from, to };
}

export const currentDay = (): Day => format(dayjs.utc());
/** The present moment as both engines write a timestamp. */
export const currentTime = (): string => dayjs.utc().format("YYYY-MM-DD HH:mm:ss.SSS");
export const addDays = (day: Day, days: number): Day => format(dayjs.utc(day).add(days, "day"));
export const daysBetween = (from: Day, to: Day): number => dayjs.utc(to).diff(dayjs.utc(from), "day");
export const isWeekend = (day: Day): boolean => dayjs.utc(day).day() % 6 === 0;
export const startOfDayMs = (day: Day): number => dayjs.utc(day).valueOf();
export const timeOfMs = (ms: number): string => dayjs.utc(ms).format("YYYY-MM-DD HH:mm:ss.SSS");
export const earlier = (a: Day, b: Day): Day => (a < b ? a : b);
export const later = (a: Day, b: Day): Day => (a > b ? a : b);
export const holds = (range: DayRange, day: Day): boolean => range.from <= day && day <= range.to;
export const monthOf = (day: Day): Month => day.slice(0, 7) as Month;

export function addMonths(month: Month, months: number): Month {
  return monthOf(format(dayjs.utc(`${month}-01`).add(months, "month")));
}

export function monthRange(month: Month): DayRange {
  const first = dayjs.utc(`${month}-01`);
  return { from: format(first), to: format(first.endOf("month")) };
}

export function daysOf(range: DayRange): Day[] {
  return Array.from({ length: daysBetween(range.from, range.to) + 1 }, (_, n) => addDays(range.from, n));
}

/** The fewest ranges that hold the days. Those up to `bridge` days apart are joined. */
export function rangesOf(days: Iterable<Day>, bridge = 0): DayRange[] {
  const ranges: { from: Day; to: Day }[] = [];
  for (const day of [...new Set(days)].sort()) {
    const last = ranges.at(-1);
    if (last && daysBetween(last.to, day) <= bridge + 1) last.to = day;
    else ranges.push({ from: day, to: day });
  }
  return ranges;
}

/** The days that two ranges share: one range, or none. */
export function overlap(a: DayRange, b: DayRange): DayRange[] {
  const [from, to] = [later(a.from, b.from), earlier(a.to, b.to)];
  return from <= to ? [{ from, to }] : [];
}

/** The same days in the fewest ranges. */
export function joinRanges(given: readonly DayRange[]): DayRange[] {
  const ranges: { from: Day; to: Day }[] = [];
  for (const { from, to } of given.toSorted((a, b) => daysBetween(b.from, a.from))) {
    const last = ranges.at(-1);
    if (last && daysBetween(last.to, from) <= 1) last.to = later(last.to, to);
    else if (from <= to) ranges.push({ from, to });
  }
  return ranges;
}

export const inAny = (ranges: readonly DayRange[], day: Day): boolean =>
  ranges.some((range) => holds(range, day));
