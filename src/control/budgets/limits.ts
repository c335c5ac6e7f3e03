// The limits in the rows of a budgets file, and the days to which they apply.
import { InputError } from "../../base/errors.js";
import type { Cell } from "../../base/files/convention.js";
import { type DateOrder, readDates } from "../../base/files/dates.js";
import { quoted } from "../../base/files/grid.js";
import { monthReader } from "../../base/files/months.js";
import { cellError, placeOf, readColumns, type Sheet, type SheetRow } from "../../base/files/sheet.js";
import { type Day, FIRST_DAY, monthRange } from "../../base/values/day.js";
import { Money } from "../../base/values/money.js";
import { headerOf } from "../../charge/payers/directory/columns.js";
import { PERIOD_WORDS } from "../../data/store/views/budgets.js";
import { type BudgetColumns, signIn } from "./columns.js";
import { LIMIT_KINDS, type LimitKind, type Period } from "./periods.js";
import type { AmountRow } from "./totals.js";

const LARGEST_LIMIT = "1e15";

export interface Limits extends Partial<Record<LimitKind, string>> {
  readonly row: SheetRow;
  readonly from: Day;
  readonly to: Day | null;
  readonly period: Period;
  /** The currency signs or codes in the cells, their formats and their headers. */
  readonly signs: readonly string[];
}

function limitOf(sheet: Sheet, { row, amounts }: AmountRow, column: string): string | undefined {
  const amount = amounts[column];
  if (!amount) return undefined;
  const refuse = (problem: string): InputError => cellError(sheet, row, column, problem);
  if (row.looks?.[column]?.merged)
    throw refuse(
      "is merged with another cell, and would count in full for each. Unmerge them, and give each its own limit",
    );
  const limit = new Money(amount.value);
  if (limit.lt(0)) throw refuse("is negative. Give a limit of 0 or more, or leave it empty");
  if (amount.percent || limit.gte(LARGEST_LIMIT))
    throw refuse("is not an amount of money. Write it as 1234.50");
  // A worksheet holds a formula's result with more places than it shows, and so does a program's float.
  const calculated = (sheet.unit === "row" && row.numbers.has(column)) || limit.decimalPlaces() > 8;
  if (limit.decimalPlaces() > 2 && !calculated)
    throw refuse("has more than two decimals. Write it as 1234.50");
  return limit.abs().toFixed(2);
}

function signsOf(sheet: Sheet, { amounts }: AmountRow, columns: readonly string[]): string[] {
  return columns
    .filter((name) => amounts[name])
    .flatMap((name) => [amounts[name]?.currency, signIn(headerOf(sheet, name), name)])
    .flatMap((sign) => sign ?? []);
}

function periods(
  sheet: Sheet,
  { start, end, month, year }: BudgetColumns,
  order?: DateOrder,
): Pick<Limits, "from" | "to">[] {
  if (!month) {
    return readDates(sheet, [start, end], order).map((dates) => ({
      from: dates[start] ?? FIRST_DAY,
      to: dates[end] ?? null,
    }));
  }
  const rows = sheet.rows.map((row) => {
    const [text, itsYear] = [row.cells[month], row.cells[year]];
    const lacksYear = text && itsYear && /^(\d\d?|\p{L}+)$/u.test(text);
    return lacksYear ? { ...row, cells: { [month]: `${text} ${itsYear}` } } : row;
  });
  return readColumns({ ...sheet, rows }, [month], monthReader(sheet, order)).map((read) => {
    const found = read[month];
    return found ? monthRange(found) : { from: FIRST_DAY, to: null };
  });
}

function periodOf(sheet: Sheet, row: SheetRow, column: string): Period {
  const word = row.cells[column]?.toLowerCase() ?? "month";
  const [period] = Object.entries(PERIOD_WORDS).find(([, words]) => words.some((one) => one === word)) ?? [];
  if (period) return period as Period;
  throw cellError(sheet, row, column, "is not a period. Write month, quarter or year");
}

/** With a column for each limit. */
export function limitsByRow(
  sheet: Sheet,
  columns: BudgetColumns,
  rows: readonly AmountRow[],
  order?: DateOrder,
): Limits[] {
  const days = periods({ ...sheet, rows: rows.map(({ row }) => row) }, columns, order);
  return rows.map((each, n) => {
    const { row } = each;
    const { from = FIRST_DAY, to = null } = days[n] ?? {};
    const [dbu, cloud, total] = LIMIT_KINDS.map((kind) => limitOf(sheet, each, columns[kind]));
    if (!dbu && !cloud && !total) {
      throw new InputError(
        `${placeOf(sheet, row)}: ${columns.total ? "all" : "both"} limits are empty. Give one; to end a budget, give it an end date.`,
      );
    }
    if (to && to < from) throw cellError(sheet, row, columns.end, `is before the start date, ${from}`);
    const signs = signsOf(sheet, each, [columns.dbu, columns.cloud, columns.total]);
    return { row, from, to, period: periodOf(sheet, row, columns.period), dbu, cloud, total, signs };
  });
}

function kindOf(sheet: Sheet, row: SheetRow, column: string): LimitKind {
  const word = /^(dbu|cloud|total)s?([ _]cost)?([ _](limit|budget))?$/i.exec(
    column ? (row.cells[column] ?? "") : "dbu",
  )?.[1];
  const kind = LIMIT_KINDS.find((known) => known === word?.toLowerCase());
  if (kind) return kind;
  throw cellError(sheet, row, column, "is not a kind of limit. Write DBU, Cloud or Total");
}

/** With a column for each month. An empty cell gives its month no limit. */
export function limitsByMonth(
  sheet: Sheet,
  columns: BudgetColumns,
  rows: readonly AmountRow[],
  order?: DateOrder,
): Limits[] {
  const reader = monthReader(sheet, order);
  const headers = columns.months.map((name): [string, Cell] => {
    const text = headerOf(sheet, name);
    const refuse = (problem: string): InputError =>
      new InputError(`${sheet.path}: the header ${quoted(text)} ${problem}.`);
    return [name, { text, isNumber: false, at: "the same line", refuse }];
  });
  for (const [, cell] of headers) reader.observe(cell);
  const months = headers.map(([name, cell]) => ({ name, ...monthRange(reader.read(cell)) }));
  return rows.flatMap((each) =>
    months.flatMap(({ name, from, to }) => {
      const limit = limitOf(sheet, each, name);
      if (!limit) return [];
      const kind = kindOf(sheet, each.row, columns.kind);
      return [
        { row: each.row, from, to, period: "month", [kind]: limit, signs: signsOf(sheet, each, [name]) },
      ];
    }),
  );
}
