// Reads a budgets file, and refuses rows that are wrong in themselves.

import { InputError } from "../../base/errors.js";
import { readAmounts } from "../../base/files/amounts.js";
import type { DateOrder } from "../../base/files/dates.js";
import { snakeCase } from "../../base/files/grid.js";
import { cellError, checkText, placeOf, readSheet, type Sheet } from "../../base/files/sheet.js";
import { type Entity, entityName, keyOf } from "../../base/names/entity.js";
import type { Day } from "../../base/values/day.js";
import { headerOf } from "../../charge/payers/directory/columns.js";
import {
  type BudgetColumns,
  budgetColumns,
  type ColumnReport,
  columnReport,
  namesLimits,
  namesMonths,
  namesTotalLimit,
} from "./columns.js";
import { type Limits, limitsByMonth, limitsByRow } from "./limits.js";
import { LIMIT_KINDS, type Period } from "./periods.js";
import { withoutTotals } from "./totals.js";

/** A row of the table budget. */
export type Budget = Entity & {
  readonly dbu_cost_limit: string | null;
  readonly cloud_cost_limit: string | null;
  readonly currency_code: string | null;
  readonly effective_start_date: Day;
  readonly effective_end_date: Day | null;
  readonly total_cost_limit?: string | null;
  /** Default: month. */
  readonly period?: Period;
};

export const entityKey = (budget: Budget): string =>
  keyOf(budget.organizational_entity_name, budget.organizational_entity_value);
/** The budgets of one entity and period follow one another. Those of different periods hold side by side. */
export const seriesKey = (budget: Budget): string => keyOf(entityKey(budget), budget.period ?? "month");
export const budgetKey = (budget: Budget): string => keyOf(seriesKey(budget), budget.effective_start_date);

export interface BudgetLine {
  readonly budget: Budget;
  /** The file and line, to start a message with. */
  readonly place: string;
  /** The currency signs or codes written beside its limits. */
  readonly signs: readonly string[];
}

export interface BudgetsFileOptions {
  /** How to read a date such as 03/04/2026, where the file does not settle it. */
  readonly dateOrder?: DateOrder;
  /** The column that says whose budgets these are, where several could. */
  readonly entity?: string;
}

/** What an import made of its file. */
export interface BudgetsReading extends ColumnReport {
  /** The worksheet that was read; null unless the file is a workbook. */
  readonly sheet: string | null;
  /** The lines or rows that were left out as totals. */
  readonly total_rows: readonly number[];
}

export const NO_READING: BudgetsReading = {
  sheet: null,
  used_columns: [],
  ignored_columns: [],
  total_rows: [],
};

function lineOf(sheet: Sheet, { name, value, currency }: BudgetColumns, limits: Limits): BudgetLine {
  const { row, signs } = limits;
  const required = (column: string): string => {
    const text = row.cells[column];
    if (!text) throw new InputError(`${placeOf(sheet, row, column)} is empty. Say whose budget this is.`);
    return text;
  };
  const budget: Budget = {
    organizational_entity_name: entityName(name ? required(name) : headerOf(sheet, value)),
    organizational_entity_value: required(value),
    dbu_cost_limit: limits.dbu ?? null,
    cloud_cost_limit: limits.cloud ?? null,
    currency_code: row.cells[currency]?.toUpperCase() ?? null,
    effective_start_date: limits.from,
    effective_end_date: limits.to,
    ...(limits.total && { total_cost_limit: limits.total }),
    ...(limits.period !== "month" && { period: limits.period }),
  };
  if (budget.currency_code && !/^[A-Z]{3}$/.test(budget.currency_code)) {
    throw cellError(sheet, row, currency, "is not a three-letter currency code such as USD");
  }
  return { budget, place: placeOf(sheet, row), signs };
}

/** An entity's rows of DBU, cloud and total limits make one budget a month. */
function joinKinds(lines: readonly BudgetLine[]): BudgetLine[] {
  const joined: BudgetLine[] = [];
  const waiting = new Map<string, number>();
  for (const line of lines) {
    const key = budgetKey(line.budget);
    const at = waiting.get(key) ?? -1;
    const first = joined[at];
    const field = LIMIT_KINDS.map((kind) => `${kind}_cost_limit` as const).find((name) => line.budget[name]);
    if (!first || !field || first.budget[field]) {
      waiting.set(key, joined.push(line) - 1);
      continue;
    }
    joined[at] = {
      budget: { ...first.budget, [field]: line.budget[field] },
      place: first.place,
      signs: [...first.signs, ...line.signs, line.budget.currency_code ?? []].flat(),
    };
  }
  return joined;
}

export async function readBudgetsFile(
  path: string,
  { dateOrder, entity }: BudgetsFileOptions,
  warn: (message: string) => void,
): Promise<{ lines: BudgetLine[]; reading: BudgetsReading; titles: readonly string[] }> {
  const sheet = await readSheet(path, {
    isHeader: namesLimits,
    orElse: (names) => namesMonths(names) || namesTotalLimit(names),
    needs:
      "the entity, such as a column Department, and its monthly limits in whole units: a column DBU Limit, Cloud Limit or Total Limit, or a column for each month, such as Nov 2026. For limits of a quarter or a year, add a column Period that says so",
    allowsTotals: true,
    warn,
  });
  const read = { ...NO_READING, sheet: sheet.worksheet ?? null };
  if (!sheet.rows.length) return { lines: [], reading: read, titles: [] };
  const columns = budgetColumns(sheet, warn, entity && snakeCase(entity));
  const { name, value, dbu, cloud, total, months, kind } = columns;
  checkText(sheet, [name, value]);
  const amounts = readAmounts(sheet, [dbu, cloud, total, ...months]);
  const all = sheet.rows.map((row, n) => ({ row, amounts: amounts[n] ?? {} }));
  const rows = withoutTotals(sheet, all, [value, name, sheet.names[0] ?? ""]);
  const limits = (months.length ? limitsByMonth : limitsByRow)(sheet, columns, rows, dateOrder);
  const lines = limits.map((each) => lineOf(sheet, columns, each));

  if (months.length && !kind)
    warn(
      `${path}: the months' amounts were taken as DBU limits. To say otherwise, add a column Kind that holds DBU or Cloud.`,
    );
  const kept = new Set(rows);
  const totals = all.filter((each) => !kept.has(each)).map(({ row }) => row.line);
  return {
    lines: kind ? joinKinds(lines) : lines,
    reading: { ...read, ...columnReport(sheet, columns), total_rows: totals },
    titles: sheet.titles ?? [],
  };
}
