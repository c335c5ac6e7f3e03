// The days that a question about cost is about.
import { InputError } from "../../base/errors.js";
import {
  addDays,
  type Day,
  type DayRange,
  joinRanges,
  monthRange,
  overlap,
  parseDay,
  parseMonth,
  parseRange,
} from "../../base/values/day.js";
import { SPANS } from "../../charge/breakdown/time.js";

export interface PeriodOptions {
  /** YYYY-MM, in place of `from` and `to`. */
  readonly month?: string;
  /** Default: the 30 days up to `to`. */
  readonly from?: string;
  /** Default: yesterday. */
  readonly to?: string;
}

const DEFAULT_DAYS = 30;

function periodOf({ month, from, to }: PeriodOptions, today: Day): DayRange {
  if (month !== undefined && (from ?? to) !== undefined)
    throw new InputError("Give either --month, or --from and --to.");
  if (month !== undefined) return monthRange(parseMonth(month, "--month"));
  const last = to === undefined ? addDays(today, -1) : parseDay(to, "--to");
  return parseRange({ from }, { from: addDays(last, 1 - DEFAULT_DAYS), to: last });
}

/** `where` holds the values asked of each dimension. Those of time narrow the period, or give it where no flag does. */
export function daysAsked(
  options: PeriodOptions,
  where: ReadonlyMap<string, readonly string[]>,
  today: Day,
): [DayRange, ...DayRange[]] {
  const bounds = [...SPANS].flatMap(([name, { daysOf }]) => {
    const texts = where.get(name);
    return texts ? [joinRanges(texts.map((text) => daysOf(text, `--where ${name}`)))] : [];
  });
  if (!bounds.length || (options.month ?? options.from ?? options.to) !== undefined)
    bounds.push([periodOf(options, today)]);
  const [first, ...later] = bounds.reduce((some, others) =>
    some.flatMap((one) => others.flatMap((other) => overlap(one, other))),
  );
  if (!first) throw new InputError("--where names no day of the period. Give the days in one way only.");
  return [first, ...later];
}
