// Which column of a budgets file holds what.
import { InputError } from "../../base/errors.js";
import { isCurrency } from "../../base/files/amounts.js";
import { quoted } from "../../base/files/grid.js";
import { isMonth } from "../../base/files/months.js";
import type { Sheet } from "../../base/files/sheet.js";
import { columnAmong, ENTITY_COLUMNS, headerOf } from "../../charge/payers/directory/columns.js";
import type { LimitKind } from "./periods.js";

const LIMIT =
  /^(?:monthly_)?(dbu|cloud|total)_(?:cost_)?(?:limit|budget)(?:_per_month|_monthly)?(?:_in)?(?:_([a-z]{3}|us))?(?:_per_month|_month)?$/;
const REMARKS = ["note", "notes", "comment", "comments", "description", "owner"];
const USUAL_ENTITIES = [
  "department",
  "team",
  "cost_center",
  "cost_centre",
  "business_unit",
  "division",
  "project",
];
/** What sums up the months beside them. */
const SUMS = /(^|_)(total|sum|annual|year|ytd|fy\d*|q[1-4]|h[12])(_|$)/;

/** Names in the sheet; "" for a column that it lacks. */
export interface BudgetColumns extends Record<LimitKind, string> {
  /** Empty where the header of `value` is the entity name. */
  readonly name: string;
  readonly value: string;
  readonly currency: string;
  readonly start: string;
  readonly end: string;
  /** It holds month, quarter or year. */
  readonly period: string;
  /** With a row for each month. */
  readonly month: string;
  readonly year: string;
  /** With a column for each month: those columns, and the one that says which limit a row holds. */
  readonly months: readonly string[];
  readonly kind: string;
}

function limitKind(name: string): string | undefined {
  const [, kind, unit = "us"] = LIMIT.exec(name) ?? [];
  return unit === "us" || isCurrency(unit.toUpperCase()) ? kind : undefined;
}

/** The currency in a header such as "DBU Limit (USD)" or "Cloud limit €". */
export function signIn(header: string, name: string): string | undefined {
  const code = LIMIT.exec(name)?.[2];
  return code?.length === 3 ? code.toUpperCase() : /(?:\b[A-Z]{1,2})?\p{Sc}/u.exec(header)?.[0];
}

export const namesLimits = (names: readonly string[]): boolean =>
  names.filter(Boolean).length > 1 && names.some((name) => (limitKind(name) ?? "total") !== "total");

/** A row of budgets may hold two dates too, but then it also holds an amount. */
export function namesMonths(names: readonly string[]): boolean {
  const others = names.filter((name) => name && !isMonth(name));
  return (
    names.filter(isMonth).length > 1 && others.length > 0 && !others.some((name) => /^[\d_]+$/.test(name))
  );
}

/** Looked for last, since a title may say "Total budget" too, and so may the sum of a row of months. */
export const namesTotalLimit = (names: readonly string[]): boolean =>
  names.filter(Boolean).length > 1 && names.some(limitKind) && !names.some((name) => /^[\d_]+$/.test(name));

/** A column Period that holds months says when a budget applies, rather than for how long a limit is. */
function periodColumn(sheet: Sheet): string {
  const name = columnAmong(sheet, ["period", "budget_period"]);
  const cells = sheet.rows.flatMap((row) => row.cells[name] ?? []);
  const holdsMonths = cells.length > 0 && cells.every((text) => /\d/.test(text) || isMonth(`${text} 2000`));
  return holdsMonths ? "" : name;
}

function limitColumn(sheet: Sheet, kind: LimitKind): string {
  const plain = columnAmong(sheet, [`${kind}_cost_limit`, `${kind}_limit`, `${kind}_budget`]);
  const [first = "", second] = plain ? [plain] : sheet.names.filter((name) => limitKind(name) === kind);
  if (second === undefined) return first;
  throw new InputError(
    `${sheet.path}: ${quoted(headerOf(sheet, first))} and ${quoted(headerOf(sheet, second))} are the same limit. Rename or remove one.`,
  );
}

/** Without name and value columns, the one column that is left, such as Department, stands for both. */
function entityColumns(
  sheet: Sheet,
  spare: readonly string[],
  chosen?: string,
): { name: string; value: string } {
  const [name, value] = [columnAmong(sheet, ENTITY_COLUMNS.name), columnAmong(sheet, ENTITY_COLUMNS.value)];
  const listed = spare.map((each) => quoted(headerOf(sheet, each))).join(", ");
  if (chosen !== undefined) {
    if (sheet.names.includes(chosen)) return { name: "", value: chosen };
    throw new InputError(
      `--entity: ${sheet.path} has no column ${chosen}. It has ${sheet.headers.map(quoted).join(", ")}.`,
    );
  }
  if (name && value) return { name, value };
  const [only, second] = spare.length > 1 ? spare.filter((each) => USUAL_ENTITIES.includes(each)) : spare;
  if (!name && !value && only && !second) return { name, value: only };
  throw new InputError(
    `${sheet.path} must say whose budgets these are: with the columns organizational_entity_name and ` +
      `organizational_entity_value, or with one column such as Department.${listed && ` Its unknown columns are ${listed}: name the entity's with --entity.`}`,
  );
}

const USES: Readonly<Record<keyof BudgetColumns, string>> = {
  ...{ name: "entity name", value: "entity", dbu: "DBU limit", cloud: "cloud limit", currency: "currency" },
  ...{ start: "start date", end: "end date", month: "month", year: "year" },
  ...{ total: "total limit", period: "period", months: "a month's limit", kind: "kind of limit" },
};

/** What an import made of each column, by its header and in the file's order. */
export interface ColumnReport {
  readonly used_columns: readonly { readonly column: string; readonly use: string }[];
  readonly ignored_columns: readonly {
    readonly column: string;
    readonly reason: "remark" | "sum" | "unknown";
  }[];
}

export function columnReport(sheet: Sheet, columns: BudgetColumns): ColumnReport {
  const roles = Object.keys(USES) as (keyof BudgetColumns)[];
  const all = sheet.names.map((name) => ({
    name,
    column: headerOf(sheet, name),
    role: roles.find((role) => [columns[role]].flat().includes(name)),
  }));
  const why = (name: string): "remark" | "sum" | "unknown" =>
    REMARKS.includes(name) ? "remark" : columns.months.length && SUMS.test(name) ? "sum" : "unknown";
  return {
    used_columns: all.flatMap(({ column, role }) => (role ? { column, use: USES[role] } : [])),
    ignored_columns: all.flatMap(({ name, column, role }) => (role ? [] : { column, reason: why(name) })),
  };
}

/** `entity` is the name of the column that says whose budgets these are. */
export function budgetColumns(sheet: Sheet, warn: (message: string) => void, entity?: string): BudgetColumns {
  const [dbu, cloud] = [limitColumn(sheet, "dbu"), limitColumn(sheet, "cloud")];
  const across = !dbu && !cloud && namesMonths(sheet.names);
  const [total, period] = across ? ["", ""] : [limitColumn(sheet, "total"), periodColumn(sheet)];
  const among = (names: readonly string[], applies: unknown): string =>
    applies ? columnAmong(sheet, names) : "";
  const [start, end] = [among(ENTITY_COLUMNS.start, !across), among(ENTITY_COLUMNS.end, !across)];
  const month = among(
    ["month", "budget_month", "year_month", "period"].filter((name) => name !== period),
    !across && !start && !end,
  );
  const roles = {
    ...{ dbu, cloud, total, start, end, period, month },
    year: among(["year"], month),
    currency: columnAmong(sheet, ["currency_code", "currency"]),
    months: across ? sheet.names.filter(isMonth) : [],
    kind: among(["limit_kind", "limit", "kind", "cost", "cost_type", "type"], across),
  };
  const known: readonly string[] = [
    ...Object.values(roles).flat(),
    ...ENTITY_COLUMNS.name,
    ...ENTITY_COLUMNS.value,
    ...REMARKS,
  ];
  const spare = sheet.names.filter((name) => !known.includes(name) && !(across && SUMS.test(name)));
  const { name, value } = entityColumns(
    sheet,
    spare.filter((each) => !limitKind(each)),
    entity,
  );
  const unknown = spare.filter((each) => each !== value).map((each) => quoted(headerOf(sheet, each)));
  if (unknown.length)
    warn(`${sheet.path}: ${unknown.join(", ")} is not a column of a budget, and was left out.`);
  return { ...roles, name, value };
}
