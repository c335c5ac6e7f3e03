// Days, weeks, months and quarters, as dimensions and as filters.
import { InputError } from "../../base/errors.js";
import { raw } from "../../base/sql/sql.js";
import {
  addDays,
  addMonths,
  type Day,
  type DayRange,
  daysBetween,
  type Month,
  monthOf,
  monthRange,
  parseDay,
  parseMonth,
} from "../../base/values/day.js";
import { periodName } from "../../base/values/period.js";
import { type Dimension, plainValue } from "./dimension.js";

const A_MONDAY = "1969-12-29" as Day;
const MONTH = "CAST(date_trunc('month', billing_date) AS DATE)";

const mondayOf = (day: Day): Day => addDays(day, -(daysBetween(A_MONDAY, day) % 7));

function quarterRange(text: string, where: string): DayRange {
  const [, year, quarter] = /^(\d{4})-Q([1-4])$/i.exec(text) ?? [];
  if (!year) throw new InputError(`${where}: "${text}" is not a quarter. Write it as 2026-Q1.`);
  const first = addMonths(`${year}-01` as Month, 3 * (Number(quarter) - 1));
  return { from: monthRange(first).from, to: monthRange(addMonths(first, 2)).to };
}

interface Span {
  /** The same for all days of one span. It may be finer. */
  readonly grouped: string;
  readonly nameOf: (day: Day) => string;
  readonly daysOf: (text: string, where: string) => DayRange;
}

export const SPANS: ReadonlyMap<string, Span> = new Map<string, Span>(
  Object.entries<Span>({
    day: {
      grouped: "billing_date",
      nameOf: (day) => day,
      daysOf: (text, where) => ({ from: parseDay(text, where), to: parseDay(text, where) }),
    },
    week: {
      grouped: "div(unix_date(billing_date) + 3, 7)",
      nameOf: mondayOf,
      daysOf: (text, where) => {
        const from = mondayOf(parseDay(text, where));
        return { from, to: addDays(from, 6) };
      },
    },
    month: { grouped: MONTH, nameOf: monthOf, daysOf: (text, where) => monthRange(parseMonth(text, where)) },
    quarter: {
      grouped: MONTH,
      nameOf: (day) => periodName({ month: monthOf(day), period: "quarter" }),
      daysOf: quarterRange,
    },
  }),
);

export function timeDimension(name: string): Dimension | undefined {
  const span = SPANS.get(name);
  const column = `${name}_group`;
  return (
    span && {
      name,
      keys: [column],
      derived: { [column]: raw(span.grouped) },
      read: (row) => plainValue(span.nameOf(row.last_day as Day)),
    }
  );
}
