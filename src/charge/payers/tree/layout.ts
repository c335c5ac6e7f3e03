// Decides what each column of the organisation's file is for.
import { InputError } from "../../../base/errors.js";
import { quoted, snakeCase } from "../../../base/files/grid.js";
import { readSheet, type Sheet } from "../../../base/files/sheet.js";
import { ENTITY_COLUMNS, headerOf } from "../directory/columns.js";
import { among, columnsNamed, textsOf } from "../directory/file/layout.js";
import { unfitByCells, unfitByName } from "../directory/file/vocabulary.js";

export const DETAILS = ["name", "owner", "account"] as const;
export type Detail = (typeof DETAILS)[number];

const ROLES = {
  name: ["name", "display_name", "unit_name"],
  owner: ["owner", "owner_email", "owner_mail", "email"],
  account: ["account", "gl_account", "ledger_account", "account_number"],
  start: ENTITY_COLUMNS.start,
  end: ENTITY_COLUMNS.end,
} as const;

const DESCRIBING: readonly string[] = Object.values(ROLES).flat();
const REMARK =
  /(^|_)(notes?|comments?|remarks?|description|headcount|budget|currency|status|active|manager|head|lead|owner)$|^(id|no|row|index|unnamed_\d+)$/;

/** From the top down, as most organisations have them. */
const USUAL = [
  /^(company|legal_?entity|organi[sz]ation)$/,
  /^(division|business_?unit)$/,
  /^(department|dept)$/,
  /^(cost_?cent(er|re)|team|squad)$/,
];

const stemOf = (column: string): string => column.replace(/_(id|code|number|no|name)$/, "");

/** Smaller for a level that is usually higher up; undefined where its name does not tell. */
export function usualRank(column: string): number | undefined {
  const numbered = /^(?:level_?|l)(\d+)$/.exec(stemOf(column));
  const rank = numbered ? Number(numbered[1]) : USUAL.findIndex((pattern) => pattern.test(stemOf(column)));
  return rank < 0 ? undefined : rank;
}

/** Columns go by their names in the sheet; "" stands for one that is absent. */
export interface OrgLayout {
  readonly sheet: Sheet;
  /** In the order of --levels, else in that of the file. */
  readonly levels: readonly string[];
  readonly roles: Readonly<Record<keyof typeof ROLES, string>>;
  /** For each level, columns such as "Department Owner". */
  readonly details: ReadonlyMap<string, Readonly<Record<Detail, string>>>;
  readonly ignored: readonly string[];
}

const detailColumn = (sheet: Sheet, level: string, detail: Detail): string =>
  among(
    sheet.names.filter((name) => name !== level),
    ROLES[detail].map((ending) => `${stemOf(level)}_${ending}`),
  )[0] ?? "";

function levelColumns(sheet: Sheet): string[] {
  const [parent] = sheet.names.filter((name) => /^parent(_|$)/.test(name));
  if (parent) {
    throw new InputError(
      `${sheet.path} has the column ${quoted(headerOf(sheet, parent))}. Give each level a column of its own instead, such as Division, Department and Cost Center, or name the levels with --levels.`,
    );
  }
  const fitting = sheet.names.filter((name) => {
    const texts = textsOf(sheet, name);
    const isOther = among([name], DESCRIBING).length || REMARK.test(name) || unfitByName(name);
    return texts.length && !isOther && !unfitByCells(texts);
  });
  const details = fitting.flatMap((level) => DETAILS.map((detail) => detailColumn(sheet, level, detail)));
  return fitting.filter((name) => !details.includes(name));
}

function layoutOf(sheet: Sheet, wanted?: readonly string[]): OrgLayout {
  const levels = wanted ? columnsNamed(sheet, wanted) : levelColumns(sheet);
  if (new Set(levels).size < levels.length) throw new InputError("--levels names a level twice. Keep one.");
  if (!levels.length)
    throw new InputError(`${sheet.path} has no level. Fill a column such as Department or Cost Center.`);
  const others = sheet.names.filter((name) => !levels.includes(name));
  const roles = Object.fromEntries(
    Object.entries(ROLES).map(([role, known]) => [role, among(others, known)[0] ?? ""]),
  ) as OrgLayout["roles"];
  const details = new Map(
    levels.map((level) => {
      const columns = DETAILS.map((detail) => [
        detail,
        detailColumn({ ...sheet, names: others }, level, detail),
      ]);
      return [level, Object.fromEntries(columns) as Record<Detail, string>];
    }),
  );
  const used = [roles, ...details.values()].flatMap((columns) => Object.values(columns));
  return { sheet, levels, roles, details, ignored: others.filter((name) => !used.includes(name)) };
}

/** `wanted` are the headers of the levels, where the caller names them. */
export async function readLayout(
  path: string,
  wanted: readonly string[] | undefined,
  warn: (message: string) => void,
): Promise<OrgLayout> {
  if (wanted && (!wanted.length || !wanted.every(snakeCase)))
    throw new InputError("--levels: name the columns from the top down, such as division,department.");
  const isLevel = (name: string): boolean =>
    wanted ? among([name], wanted.map(snakeCase)).length > 0 : usualRank(name) !== undefined;
  const describes = (name: string): boolean => among([name], DESCRIBING).length > 0;
  const sheet = await readSheet(path, {
    isHeader: (names) =>
      names.some(isLevel) && names.filter((name) => isLevel(name) || describes(name)).length > 1,
    orElse: (names) => names.some(isLevel) || (names.some(describes) && names.filter(Boolean).length > 2),
    needs: "a column for each level, such as Division, Department and Cost Center. Name others with --levels",
    handsDown: (name) => !describes(name) && !REMARK.test(name),
    warn,
  });
  if (!sheet.rows.length) throw new InputError(`${path} lists no units. Nothing was changed.`);
  return layoutOf(sheet, wanted);
}
