import { InputError } from "../errors.js";
import { addDays, type Day, isDay, timeOfMs } from "../values/day.js";
import { type CellReader, Convention, type Readings } from "./convention.js";
import { readColumns, type Sheet } from "./sheet.js";

const MONTHS = "january february march april may june july august september october november december".split(
  " ",
);
const TIME = /(?:T|,? )(\d\d?)(:\d\d(?::\d\d(?:\.\d+)?)?) ?([AP]M)? ?(Z|UTC|[+-]\d\d(?::?\d\d)?)?$/i;
/** Excel's count of days, from 1982 to 2173. */
const EXCEL_DATE = /^[3-9]\d{4}([.,]\d+)?$/;
const EXCEL_DAY_ZERO = "1899-12-30" as Day;

export const DATE_ORDERS = ["dmy", "mdy"] as const;
/** How to read 03/04/2026: with the day first, or the month. */
export type DateOrder = (typeof DATE_ORDERS)[number];

function dayOf(year = "", month = "", day = ""): Day | undefined {
  const text = `${year.padStart(4, "20")}-${month.padStart(2, "0")}-${day.padStart(2, "0")}`;
  return isDay(text) ? text : undefined;
}

export function monthNumber(name = ""): string {
  return String(MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1);
}

function plainDate(text: string): Day | undefined {
  const iso = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$/.exec(text) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(text);
  if (iso) return dayOf(iso[1], iso[2], iso[3]);
  if (EXCEL_DATE.test(text)) return addDays(EXCEL_DAY_ZERO, Number.parseInt(text, 10));
  const dayFirst = /^(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?([a-z]{3,})\.?,?[-/ ]?(\d{4}|\d\d)$/i.exec(text);
  if (dayFirst) return dayOf(dayFirst[3], monthNumber(dayFirst[2]), dayFirst[1]);
  const monthFirst = /^([a-z]{3,})\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{4})$/i.exec(text);
  return monthFirst ? dayOf(monthFirst[3], monthNumber(monthFirst[1]), monthFirst[2]) : undefined;
}

export function dateReadings(cell: string, delimiter?: string, order?: DateOrder): Readings {
  const text = cell.replace(/\s+/g, " ").replace(TIME, "");
  const [, first, mark, second, year] = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/.exec(text) ?? [];
  // With dashes, 26-03-10 is as likely to start with the year.
  if (!year || (mark === "-" && year.length === 2 && !order)) {
    const day = plainDate(text);
    return [day, day];
  }
  // Where spreadsheets write dots in dates and semicolons between cells, the day comes first.
  const european = mark === "." && delimiter === ";" && !order;
  return [dayOf(year, second, first), european ? undefined : dayOf(year, first, second)];
}

export const isDate = (text: string): boolean => dateReadings(text).some(Boolean);

/** What a date says of the time of day, to put after an ISO date: " 13:05:00+01:00", or nothing. */
export function timeOfDay(text: string): string {
  const fraction = EXCEL_DATE.exec(text)?.[1];
  if (fraction) {
    const ms = Math.round(Number(`0.${fraction.slice(1)}`) * 86_400_000);
    return timeOfMs(Math.min(ms, 86_399_999)).slice(10);
  }
  const [, hours, rest, half, zone = ""] = TIME.exec(text.replace(/\s+/g, " ")) ?? [];
  if (!hours) return "";
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : hours;
  return ` ${String(hour).padStart(2, "0")}${rest}${zone.toUpperCase()}`;
}

/** 03/04/2026 is read only if `order` or another date, such as 25/04/2026, settles the order, or one is `likely`. */
export function dateReader(
  delimiter?: string,
  order?: DateOrder,
  otherwise?: string,
  likely?: DateOrder,
): CellReader<Day> {
  const convention = new Convention(
    { noun: "date", ways: ["the day first", "the month first"], example: "YYYY-MM-DD", otherwise },
    order && { way: order === "dmy" ? 0 : 1, by: `--date-order ${order}` },
  );
  return {
    observe: (cell) => convention.observe(dateReadings(cell.text, delimiter, order), cell),
    read: (cell) =>
      convention.choose(
        dateReadings(cell.text, delimiter, order),
        cell,
        likely && (likely === "dmy" ? 0 : 1),
      ) as Day,
  };
}

/** For a command that has the option --date-order. */
export function sheetDateReader({ delimiter }: Sheet, order?: DateOrder): CellReader<Day> {
  if (order !== undefined && !DATE_ORDERS.includes(order)) {
    throw new InputError(`--date-order: "${order}" is unknown. Use dmy for the day first, or mdy.`);
  }
  return dateReader(delimiter, order, ", or pass --date-order dmy or --date-order mdy");
}

/** For each row of the sheet, the dates in these columns, which settle their order together. */
export function readDates<Name extends string>(
  sheet: Sheet,
  names: readonly Name[],
  order?: DateOrder,
): Record<Name, Day | null>[] {
  return readColumns(sheet, names, sheetDateReader(sheet, order));
}
