// Reads each row of the organisation's file as a path from the top down to the unit that it describes.
import { InputError } from "../../../base/errors.js";
import { type DateOrder, readDates } from "../../../base/files/dates.js";
import { cellError, checkText, placeOf, type Sheet, type SheetRow } from "../../../base/files/sheet.js";
import { isAddress } from "../../../base/names/address.js";
import { type Day, LAST_DAY } from "../../../base/values/day.js";
import { DETAILS, type Detail, type OrgLayout } from "./layout.js";

export type Details = Readonly<Record<Detail, string | null>>;

export interface OrgRow {
  readonly line: number;
  /** From the top down to the row's narrowest unit. */
  readonly values: readonly string[];
  /** What the row says of each of them. */
  readonly details: readonly Details[];
  readonly start: Day | null;
  readonly end: Day | null;
}

const PLACEHOLDER = /^([-–—]+|n\/a)$/i;

/** A cell that is merged across several levels names only the first of them. */
function isVoid(sheet: Sheet, row: SheetRow, column: string): boolean {
  const text = row.cells[column];
  const left = row.cells[sheet.names[sheet.names.indexOf(column) - 1] ?? ""];
  return !text || PLACEHOLDER.test(text) || (row.looks?.[column]?.merged === true && text === left);
}

function valuesOf(
  sheet: Sheet,
  row: SheetRow,
  levels: readonly string[],
  above: readonly string[],
): string[] {
  const depth = levels.findLastIndex((column) => !isVoid(sheet, row, column));
  if (depth < 0)
    throw new InputError(`${placeOf(sheet, row)} names no unit. Fill a level, or remove the row.`);
  const values: string[] = [];
  for (const [n, column] of levels.slice(0, depth + 1).entries()) {
    const isSameBranch = values.every((value, higher) => value === above[higher]);
    const value = row.cells[column] ?? (isSameBranch ? above[n] : undefined);
    const advice =
      "A unit needs one at every level above it. Where there is none, repeat the name of the one above that";
    if (!value) throw new InputError(`${placeOf(sheet, row, column)} is empty. ${advice}.`);
    if (PLACEHOLDER.test(value)) throw cellError(sheet, row, column, `is no unit. ${advice}`);
    if (value.startsWith("("))
      throw cellError(
        sheet,
        row,
        column,
        "is no unit: names in brackets are kept for rows such as (unassigned)",
      );
    values.push(value);
  }
  return values;
}

function detailsOf(
  { sheet, roles, details }: OrgLayout,
  row: SheetRow,
  level: string,
  isOwn: boolean,
): Details {
  const entries = DETAILS.map((detail) => {
    const column = [details.get(level)?.[detail] ?? "", isOwn ? roles[detail] : ""].find(
      (one) => row.cells[one],
    );
    const text = row.cells[column ?? ""];
    if (!column || !text || PLACEHOLDER.test(text)) return [detail, null];
    if (detail === "owner" && !isAddress(text))
      throw cellError(
        sheet,
        row,
        column,
        "is not an e-mail address. Give one, such as sales.lead@example.com",
      );
    return [detail, text];
  });
  return Object.fromEntries(entries) as Details;
}

/** `levels` are the layout's, from the top down. */
export function readRows(layout: OrgLayout, levels: readonly string[], dateOrder?: DateOrder): OrgRow[] {
  const { sheet, roles, details } = layout;
  const described = [...details.values()].flatMap((columns) => Object.values(columns));
  checkText(sheet, [...levels, ...DETAILS.map((detail) => roles[detail]), ...described]);
  const dates = readDates(sheet, [roles.start, roles.end], dateOrder);
  // In YAML a key that is left out is a slip, where in a table a blank cell means the one above.
  const isTable = sheet.delimiter !== undefined || sheet.worksheet !== undefined;
  let above: readonly string[] = [];
  return sheet.rows.map((row, n) => {
    const values = valuesOf(sheet, row, levels, above);
    if (isTable) above = values;
    const [start, end] = [dates[n]?.[roles.start] ?? null, dates[n]?.[roles.end] ?? null];
    if (start && end && end < start)
      throw cellError(sheet, row, roles.end, `is before the start date, ${start}`);
    return {
      line: row.line,
      values,
      details: values.map((_, depth) =>
        detailsOf(layout, row, levels[depth] ?? "", depth === values.length - 1),
      ),
      start,
      end: end === LAST_DAY ? null : end,
    };
  });
}
