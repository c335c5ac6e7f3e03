// Where a run stands in time, and what that alone says about a day. Pure.
import {
  addDays,
  type Day,
  type DayRange,
  daysBetween,
  earlier,
  FIRST_DAY,
  inAny,
  type Month,
  monthOf,
} from "../../base/values/day.js";

export interface ProgressSoFar {
  readonly checkpoint: Day | null;
  /** The days that earlier runs covered. */
  readonly computed: readonly DayRange[];
  readonly lastClosed?: Month;
}

/** Where a run stands in time. */
export interface Calendar extends ProgressSoFar {
  readonly today: Day;
  readonly lookbackDays: number;
  /** The days that a reset has given up, by the command or by setting the checkpoint back. */
  readonly resets: readonly DayRange[];
}

export const wasComputed = ({ computed }: ProgressSoFar, day: Day): boolean => inAny(computed, day);
export const isReset = ({ resets }: Calendar, day: Day): boolean => inAny(resets, day);
export const isOpen = ({ checkpoint }: ProgressSoFar, day: Day): boolean => day > (checkpoint ?? "");
export const isInOpenMonth = ({ lastClosed }: ProgressSoFar, day: Day): boolean =>
  monthOf(day) > (lastClosed ?? "");
const isRecent = ({ today, lookbackDays }: Calendar, day: Day): boolean =>
  daysBetween(day, today) <= lookbackDays;

export const firstOpenDay = ({ checkpoint }: ProgressSoFar): Day =>
  checkpoint ? addDays(checkpoint, 1) : FIRST_DAY;

/** The first day that is new, or within the lookback. */
export const firstRecentDay = (calendar: Calendar): Day =>
  earlier(firstOpenDay(calendar), addDays(calendar.today, -calendar.lookbackDays));

/** The days whose bill a run must look at: new ones, and all that could have been corrected. */
export function watchedRange(
  progress: ProgressSoFar & Partial<Pick<Calendar, "resets">>,
  today: Day,
): DayRange {
  const known = [...progress.computed, ...(progress.resets ?? [])];
  const starts = [firstOpenDay(progress), ...known.map(({ from }) => from)].sort();
  return { from: starts[0] as Day, to: addDays(today, -1) };
}

/** Why a day is due whatever the sources hold; "watched" if it is due only for a change, else nothing. */
export function standingOf(calendar: Calendar, day: Day): "reset" | "new" | "recent" | "watched" | undefined {
  if (day >= calendar.today) return undefined;
  if (isReset(calendar, day)) return "reset";
  if (isOpen(calendar, day)) return "new";
  if (!wasComputed(calendar, day)) return undefined;
  return isRecent(calendar, day) ? "recent" : "watched";
}

export const takesNewDiscounts = (calendar: Calendar, day: Day): boolean =>
  isInOpenMonth(calendar, day) || isReset(calendar, day);

/** Whether a day is computed with today's settings, rather than with those that it was stored with. */
export const takesNewRules = (calendar: Calendar, day: Day): boolean =>
  isReset(calendar, day) || (isRecent(calendar, day) && isInOpenMonth(calendar, day));
