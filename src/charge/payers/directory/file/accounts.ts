// Finds the people in a users file, each with their rows and all their addresses.
import { InputError } from "../../../../base/errors.js";
import { cellError, placeOf, type Sheet, type SheetRow } from "../../../../base/files/sheet.js";
import { IDLE, UNATTRIBUTED, userName } from "../../../../base/names/user-name.js";
import { plural } from "../../../../base/values/format.js";
import type { Layout } from "./layout.js";

export interface FileAccount {
  /** The one to sign in with first. */
  readonly names: string[];
  /** Positions among the sheet's rows. */
  readonly rows: number[];
  id: string | null;
  displayName: string | null;
  enabled: boolean;
}

const OFF = /^(false|no|0|disabled|inactive|suspended|deprovisioned|deactivated|terminated|archived)$/i;
const ON = /^(true|yes|1)$/i;
/** In a list of proxy addresses, the others are for chat or for old mail systems. */
const ALIAS = /^(?:smtp:)?([^:@]+@[^:@]+)$/i;

const PLACEHOLDER = /^(n\/?a|none|tbd|unknown|-+)$/;
const APPLICATION_ID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

/** A name may hold spaces, but an address may not, nor come in a list. */
const isMalformed = (name: string): boolean => (name.includes("@") ? /[\s<>,;]/ : /[\r\n]/).test(name);

function namesIn(sheet: Sheet, row: SheetRow, { addresses, aliases }: Layout): string[] {
  const nameIn = (column: string): string => userName(row.cells[column] ?? "");
  const filled = addresses.filter((column) => nameIn(column) && !PLACEHOLDER.test(nameIn(column)));
  const [first = filled[0], ...others] = filled.filter((column) => !isMalformed(nameIn(column)));
  if (!first) return [];
  const name = nameIn(first);
  if (name === UNATTRIBUTED || name === IDLE)
    throw cellError(
      sheet,
      row,
      first,
      "is not a user. Give this cost away with directory.owners in the settings",
    );
  if (isMalformed(name)) {
    const advice = "Give one e-mail address, or the name or application id that query history shows";
    throw cellError(sheet, row, first, `is not a user name. ${advice}`);
  }
  // An address beside a service principal is that of whoever looks after it.
  if (APPLICATION_ID.test(name)) return [name];
  const listed = aliases
    .flatMap((column) => row.cells[column]?.split(/[\s,;|]+|\+(?=\w+:)/) ?? [])
    .flatMap((text) => ALIAS.exec(text)?.[1] ?? []);
  return [name, ...others.map(nameIn).filter((other) => other.includes("@")), ...listed.map(userName)];
}

export function readAccounts(sheet: Sheet, layout: Layout, warn: (message: string) => void): FileAccount[] {
  const { id, display, first, last, enabled, blocked } = layout.roles;
  const accounts = new Map<string, FileAccount>();
  const nameless: SheetRow[] = [];
  for (const [n, row] of sheet.rows.entries()) {
    const { cells } = row;
    const names = namesIn(sheet, row, layout);
    if (!names[0]) {
      nameless.push(row);
      continue;
    }
    const account = accounts.get(names[0]) ?? {
      names: [],
      rows: [],
      id: null,
      displayName: null,
      enabled: false,
    };
    accounts.set(names[0], account);
    for (const name of names) if (!account.names.includes(name)) account.names.push(name);
    account.rows.push(n);
    account.id ??= cells[id] ?? null;
    account.displayName ??= cells[display] ?? (`${cells[first] ?? ""} ${cells[last] ?? ""}`.trim() || null);
    account.enabled ||= !OFF.test(cells[enabled] ?? "") && !ON.test(cells[blocked] ?? "");
  }
  if (!accounts.size)
    throw new InputError(`${sheet.path} lists no users: no row has an address. Nothing was changed.`);
  if (nameless[0]) {
    warn(
      `${placeOf(sheet, nameless[0], layout.addresses[0])} is empty. Left out ${plural(nameless.length, "row")} without an address.`,
    );
  }
  return [...accounts.values()];
}
