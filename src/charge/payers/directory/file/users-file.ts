// Reads a users file, in either layout, into people and what it says of each.
import { InputError } from "../../../../base/errors.js";
import { type DateOrder, readDates } from "../../../../base/files/dates.js";
import { quoted } from "../../../../base/files/grid.js";
import { cellError, checkText, readSheet, type Sheet, type SheetRow } from "../../../../base/files/sheet.js";
import { entityName } from "../../../../base/names/entity.js";
import type { Day } from "../../../../base/values/day.js";
import { headerOf } from "../columns.js";
import type { Account } from "../people.js";
import { readAccounts } from "./accounts.js";
import { withoutProfile, withPlainHeaders } from "./api-names.js";
import { among, type ColumnChoice, emptyEntities, type Layout, layoutOf } from "./layout.js";
import { readPercents, refuseSharesAcross } from "./percents.js";
import { ADDRESS_COLUMNS } from "./vocabulary.js";

/** What a row says of one entity name. */
export interface UserLine {
  readonly row: SheetRow;
  readonly userName: string;
  readonly entityName: string;
  readonly value: string | null;
  readonly percent: string | null;
  readonly start: Day | null;
  readonly end: Day | null;
}

export interface FileUser extends Account {
  readonly displayName: string | null;
  readonly lines: readonly UserLine[];
}

export interface UsersFile {
  readonly sheet: Sheet;
  readonly layout: Layout;
  readonly users: readonly FileUser[];
}

export interface ReadOptions extends ColumnChoice {
  /** How to read a date such as 03/04/2026, where no other date in the file settles it. */
  readonly dateOrder?: DateOrder;
}

export async function readUsersFile(
  path: string,
  options: ReadOptions,
  warn: (message: string) => void,
): Promise<UsersFile> {
  const written = await readSheet(path, {
    isHeader: (names) =>
      names.filter(Boolean).length > 1 && among(names.map(withoutProfile), ADDRESS_COLUMNS).length > 0,
    needs: "a column Email or user_name, and a column for each entity, such as Department",
    warn,
  });
  const sheet = withPlainHeaders(written);
  if (!sheet.rows.length) throw new InputError(`${path} lists no users. Nothing was changed.`);
  const layout = layoutOf(sheet, options);
  const { id, display, name, value, percent, start, end } = layout.roles;
  for (const column of emptyEntities(sheet, layout, options))
    warn(`${path}: the column ${quoted(headerOf(sheet, column))} is empty, and was left out.`);
  checkText(sheet, [...layout.addresses, id, display, name, value, ...layout.entities]);
  if (!options.entities) refuseSharesAcross(sheet, layout.entities);
  const percents = readPercents(sheet, percent);
  const dates = start || end ? readDates(sheet, [start, end], options.dateOrder) : [];
  const wide = layout.entities.map((column) => [entityName(headerOf(sheet, column)), column] as const);
  const wanted = name ? options.entities?.map(entityName) : undefined;

  const linesOf = (n: number, userName: string): UserLine[] => {
    const row = sheet.rows[n] as SheetRow;
    const [from, to] = [dates[n]?.[start] ?? null, dates[n]?.[end] ?? null];
    if (from && to && to < from) throw cellError(sheet, row, end, `is before the start date, ${from}`);
    if (name && !row.cells[name])
      throw cellError(sheet, row, name, "is not an entity name. Give one such as department");
    const entities = name ? [[entityName(row.cells[name] ?? ""), value] as const] : wide;
    return entities
      .filter(([kind]) => !wanted || wanted.includes(kind))
      .map(([kind, column]) => ({
        row,
        userName,
        entityName: kind,
        value: row.cells[column] ?? null,
        percent: percents[n] ?? null,
        start: from,
        end: to,
      }));
  };
  const users = readAccounts(sheet, layout, warn)
    .map(({ names, rows, id, displayName, enabled }): FileUser => {
      const lines = ([] as UserLine[]).concat(...rows.map((n) => linesOf(n, names[0] ?? "")));
      return { names, id, displayName, enabled, lines };
    })
    .filter(({ lines }) => lines.length);
  const absent = wanted?.find(
    (each) => !users.some(({ lines }) => lines.some((line) => line.entityName === each)),
  );
  if (absent !== undefined)
    throw new InputError(`${path} has no row with the entity name ${quoted(absent)}.`);
  return { sheet, layout, users };
}
