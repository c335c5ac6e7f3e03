// What CSV files and workbooks have in common: rows of cells, with a header somewhere near the top.
import { InputError } from "../errors.js";

/** What a worksheet shows of a cell, beyond the value that it holds. */
export interface Look {
  /** Where it differs from the value: "0410" for 410, "60%" for 0.6. */
  readonly text?: string;
  /** The sign or code in its format. */
  readonly currency?: string;
  /** Whether it only repeats the cell that it is merged with. */
  readonly merged?: boolean;
}

export interface GridRow {
  /** The line of a text file on which the row starts, or the row of a worksheet. From 1. */
  readonly line: number;
  readonly cells: readonly string[];
  /** The positions of cells that the file itself marks as numbers, and so have a decimal point. */
  readonly numbers?: ReadonlySet<number>;
  /** By position. Tables that people edit are read as they look, exports by their values. */
  readonly looks?: ReadonlyMap<number, Look>;
  readonly hidden?: boolean;
}

/** How far down a header is looked for, below titles and notes. */
export const HEADER_SEARCH_ROWS = 50;

/** The most cells of a table that is read into memory, empty ones included. */
export const CELL_LIMIT = 20_000_000;

/** As in Excel. */
export const ROW_LIMIT = 1_048_576;

export function checkSize(path: string, rows: number, columns: number): void {
  if (rows <= ROW_LIMIT && rows * columns <= CELL_LIMIT) return;
  throw new InputError(
    `${path} has more than a million rows or 20 million cells. Check that it is the right file, and remove what is not needed.`,
  );
}

/** The rows that may be a header, and those below one. Empty rows may have been left out. */
export const topRows = (rows: readonly GridRow[]): GridRow[] =>
  rows.slice(0, HEADER_SEARCH_ROWS).filter(({ line }) => line <= HEADER_SEARCH_ROWS);
export const rowsBelow = (rows: readonly GridRow[], header: GridRow): GridRow[] =>
  rows.filter(({ line }) => line > header.line);

/** No amount is written with more characters. */
export const LONGEST_VALUE = 400;

export const NULL_WORDS: readonly string[] = ["", "null", "NULL", "Null", "\\N"];

/** Stands for a formula that no spreadsheet has calculated yet. */
export const UNCALCULATED = "#UNCALCULATED!";

export const CURRENCY_SIGN = String.raw`[A-Z]{0,2}\p{Sc}|[A-Z]{3}|usd|eur|gbp|kr\.?|zł|Kč`;

const TEMPLATE_MARK = / ?(?:[[(](?:required|optional|read only|upload only)[\])]|\[\w+\] required)$/i;

/** A header without what a template says about filling it in: "Email Address [Required]". */
export const bareHeader = (header: string): string => header.trim().replace(TEMPLATE_MARK, "");

/** "Cost Center", "costCenter" and " COST-CENTER " all become "cost_center". */
export function snakeCase(header: string): string {
  return bareHeader(header)
    .replace(/^\(?%\)?$/, "percent")
    .normalize("NFC")
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1_$2")
    .replace(/(\p{Lu})(\p{Lu}\p{Ll}{2})/gu, "$1_$2")
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}]+/gu, "_")
    .replace(/^_|_$/g, "");
}

/** A value for a message: quoted, and short. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}...` : text);
}

/** What a spreadsheet leaves of a long id, such as 1.23457E+15. */
export const ROUNDED_ID = /^\d(?:[.,]\d+[eE]\+?|[eE]\+)\d\d$/;
export const ROUNDED_ID_ADVICE =
  "is an id that a spreadsheet has rounded, so its digits are lost. Export the file again, and leave it unopened or import that column as text";
