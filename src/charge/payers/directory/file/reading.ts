// How a users file was read, for the person who imports it.
import { headerOf } from "../columns.js";
import type { WhyIgnored } from "./layout.js";
import type { UsersFile } from "./users-file.js";
import type { Role } from "./vocabulary.js";

export interface Reading {
  /** The worksheet that was read; null unless the file is a workbook. */
  readonly sheet: string | null;
  /** Such as "Entra ID", where the file is a known download. */
  readonly download: string | null;
  /** By their headers, in the file's order. */
  readonly used_columns: readonly { readonly column: string; readonly use: string }[];
  readonly ignored_columns: readonly { readonly column: string; readonly reason: WhyIgnored }[];
}

const USES: Readonly<Record<Role, string>> = {
  id: "id",
  display: "name",
  first: "name",
  last: "name",
  enabled: "status",
  blocked: "status",
  percent: "percent",
  name: "entity",
  value: "entity",
  start: "start date",
  end: "end date",
};

export function readingOf({ sheet, layout }: UsersFile): Reading {
  const uses = new Map([
    ...Object.entries(USES).map(([role, use]) => [layout.roles[role as Role], use] as const),
    ...[...layout.addresses, ...layout.aliases].map((name) => [name, "user"] as const),
    ...layout.entities.map((name) => [name, "entity"] as const),
  ]);
  return {
    sheet: sheet.worksheet ?? null,
    download: layout.download?.name ?? null,
    used_columns: sheet.names.flatMap((name) => {
      const use = uses.get(name);
      return use ? { column: headerOf(sheet, name), use } : [];
    }),
    ignored_columns: [...layout.ignored].map(([name, reason]) => ({ column: headerOf(sheet, name), reason })),
  };
}
