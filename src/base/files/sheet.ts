// Small tables that people edit, such as users and budgets: CSV, TSV, .xlsx, YAML or JSON.
import { InputError } from "../errors.js";
import { isOldOffice, isZip, MB, readBytes } from "./bytes.js";
import type { Cell, CellReader } from "./convention.js";
import { csvRows, headerCandidates } from "./csv.js";
import { decodeText } from "./encoding.js";
import {
  type GridRow,
  quoted,
  ROUNDED_ID,
  ROUNDED_ID_ADVICE,
  rowsBelow,
  topRows,
  UNCALCULATED,
} from "./grid.js";
import { findHeader, namesOf, titlesOf } from "./header.js";
import { type Sheet, type SheetRow, toSheet } from "./sheet-rows.js";
import type { Worksheet } from "./workbook/workbook.js";

const SHEET_LIMIT = 50 * MB;
const YAML_LIMIT = 10 * MB;
export const TOTAL = /^((grand )?totals?|sum):?$/i;
const SPREADSHEET_ERROR = /^#(N\/A|(REF|VALUE|DIV\/0|NUM|NULL|SPILL|CALC)!|NAME\?|#{3,})$/;

export type { Sheet, SheetRow };

export interface SheetOptions {
  /** Whether a row, its cells in snake_case, is the header. Rows above it are titles. */
  isHeader(names: string[]): boolean;
  /** Another kind of header, looked for only where the file has none of the first. */
  orElse?(names: string[]): boolean;
  /** What the header must hold, to end "It needs ..." in the message for a file without one. */
  readonly needs?: string;
  /** Lets a YAML entry hold a list of further entries, which take these of its keys as their own. */
  handsDown?(name: string): boolean;
  /** Leave a last row of totals to the caller, rather than refuse it. */
  readonly allowsTotals?: boolean;
  /** Told of hidden rows that were read, and of headings that were not. */
  readonly warn?: (message: string) => void;
}

/** `users.csv, line 3, column "Cost Center"`: how a message about a row or a cell starts. */
export function placeOf(sheet: Sheet, row: Pick<SheetRow, "line">, name?: string): string {
  const header = name === undefined ? undefined : (sheet.headers[sheet.names.indexOf(name)] ?? name);
  return `${sheet.path}, ${sheet.unit} ${row.line}${header === undefined ? "" : `, column ${quoted(header)}`}`;
}

/** `problem` follows the cell's value: "is not a date. Write it as YYYY-MM-DD". */
export function cellError(sheet: Sheet, row: SheetRow, name: string, problem: string): InputError {
  return new InputError(`${placeOf(sheet, row, name)}: ${quoted(row.cells[name] ?? "")} ${problem}.`);
}

function checkFormula(sheet: Sheet, row: SheetRow, name: string): void {
  const text = row.cells[name] ?? "";
  if (text === UNCALCULATED) {
    throw new InputError(
      `${placeOf(sheet, row, name)} is a formula without a result. Open the workbook in Excel and save it, so that its formulas are calculated, or type the value.`,
    );
  }
  if (SPREADSHEET_ERROR.test(text))
    throw cellError(
      sheet,
      row,
      name,
      "is a formula without a result. Mend it or type the value, and save again",
    );
}

/** Refuses what a spreadsheet leaves in place of text: an id such as 1.23457E+15, or an error such as #N/A. */
export function checkText(sheet: Sheet, names: readonly string[]): void {
  for (const row of sheet.rows) {
    for (const name of names) {
      if (ROUNDED_ID.test(row.cells[name] ?? "")) throw cellError(sheet, row, name, ROUNDED_ID_ADVICE);
      checkFormula(sheet, row, name);
    }
  }
}

/** For each row, what the reader makes of these columns; null where a cell is empty or the column absent. */
export function readColumns<Name extends string, T>(
  sheet: Sheet,
  names: readonly Name[],
  reader: CellReader<T>,
): Record<Name, T | null>[] {
  const cellOf = (row: SheetRow, name: string): Cell | undefined => {
    const text = row.cells[name];
    if (!text) return undefined;
    checkFormula(sheet, row, name);
    const currency = row.looks?.[name]?.currency;
    const refuse = (problem: string): InputError => cellError(sheet, row, name, problem);
    return { text, isNumber: row.numbers.has(name), currency, at: `${sheet.unit} ${row.line}`, refuse };
  };
  const grid = sheet.rows.map((row) => names.map((name) => cellOf(row, name)));
  for (const cell of grid.flat()) if (cell) reader.observe(cell);
  return grid.map((cells) =>
    Object.fromEntries(cells.map((cell, n) => [names[n], cell ? reader.read(cell) : null])),
  );
}

/** A row of sums would be imported as a user or a budget named Total. */
function withoutTotals(sheet: Sheet): Sheet {
  const last = sheet.rows.at(-1);
  const first = sheet.names.find((name) => last?.cells[name]);
  if (!last || !first || !TOTAL.test(last.cells[first] ?? "")) return sheet;
  throw cellError(
    sheet,
    last,
    first,
    "starts a row of totals. Remove the row, or move it up if that is a name",
  );
}

function noHeader(
  path: string,
  { needs }: SheetOptions,
  seen: readonly Pick<GridRow, "cells">[],
): InputError {
  const filled = seen.map(({ cells }) => cells.filter((cell) => cell.trim()));
  const [widest = []] = filled.sort((a, b) => b.length - a.length);
  const found = widest.length
    ? `Its columns seem to be ${widest.slice(0, 20).map(quoted).join(", ")}`
    : "It is empty";
  const advice = needs ? `It needs ${needs}` : "Name the columns in the first row, as the docs show";
  return new InputError(`${path} has no header with the expected columns. ${found}. ${advice}.`);
}

async function fromWorkbook(path: string, bytes: Buffer, options: SheetOptions): Promise<Sheet> {
  const worksheets = await (await import("./workbook/workbook.js")).readWorksheets(path, bytes);
  if (!worksheets.length)
    throw new InputError(`${path} is not an .xlsx workbook. Unzip it, or save it as .xlsx or CSV.`);
  const topOf = ({ rows }: { rows: readonly GridRow[] }): GridRow[] => topRows(rows);
  const withHeader = (isHeader: SheetOptions["isHeader"]): (Worksheet & { header: GridRow })[] =>
    worksheets.flatMap((worksheet) => {
      const header = findHeader(topOf(worksheet), isHeader);
      return header ? [{ ...worksheet, header }] : [];
    });
  const found = withHeader(options.isHeader);
  if (options.orElse && found.every(({ hidden }) => hidden)) found.push(...withHeader(options.orElse));
  const [only, second] = found.filter(({ hidden }) => !hidden);
  if (!only) {
    const { message } = noHeader(path, options, worksheets.filter(({ hidden }) => !hidden).flatMap(topOf));
    const unread = found[0] ? ` The worksheet ${quoted(found[0].name)} has them, but is hidden.` : "";
    throw new InputError(message + unread);
  }
  if (second) {
    throw new InputError(
      `${path}: the worksheets ${quoted(only.name)} and ${quoted(second.name)} both hold such a table. Hide or remove one, or join them.`,
    );
  }
  return toSheet(
    { path, unit: "row", worksheet: only.name, titles: titlesOf(only.rows, only.header) },
    only.header,
    rowsBelow(only.rows, only.header),
    options.warn,
  );
}

async function fromYaml(path: string, text: string, options: SheetOptions): Promise<Sheet> {
  const { header, rows } = (await import("./yaml-list.js")).yamlGrid(path, text, options.handsDown);
  if (rows.length && !options.isHeader(namesOf(header)) && !options.orElse?.(namesOf(header)))
    throw noHeader(path, options, [header]);
  return toSheet({ path, unit: "line" }, header, rows);
}

function fromCsv(path: string, text: string, options: SheetOptions): Sheet {
  const candidates = [...headerCandidates(text)];
  const header =
    findHeader(candidates, options.isHeader) ?? (options.orElse && findHeader(candidates, options.orElse));
  if (!header) throw noHeader(path, options, candidates);
  const rows = csvRows(path, text, header);
  const last = rows.at(-1);
  // People leave out empty cells at the end of a row, but then they do so in other rows too.
  const short = rows.filter(({ cells }) => cells.length < header.cells.length);
  if (last && short[0] === last && !text.endsWith("\n")) {
    throw new InputError(
      `${path}, line ${last.line}: the last row has ${last.cells.length} of ${header.cells.length} cells, so the file seems cut off. Save it again, or complete the row.`,
    );
  }
  return toSheet(
    { path, unit: "line", delimiter: header.delimiter, titles: titlesOf(candidates, header) },
    header,
    rows,
  );
}

/** YAML and JSON are known by the file's name, all else by its content. Amounts and dates are still text. */
export async function readSheet(path: string, options: SheetOptions): Promise<Sheet> {
  const isYaml = /\.(ya?ml|json)(\.gz)?$/i.test(path);
  const bytes = readBytes(path, isYaml ? YAML_LIMIT : SHEET_LIMIT);
  if (isOldOffice(bytes)) {
    throw new InputError(
      `${path} is an .xls workbook, or has a password. Save it as .xlsx without one, or as CSV.`,
    );
  }
  if (isYaml && !isZip(bytes)) return fromYaml(path, decodeText(path, bytes), options);
  const sheet = isZip(bytes)
    ? await fromWorkbook(path, bytes, options)
    : fromCsv(path, decodeText(path, bytes), options);
  return options.allowsTotals ? sheet : withoutTotals(sheet);
}
