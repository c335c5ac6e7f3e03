// A file that a script made from a directory's API has the API's paths as headers, such as profile.department.
import { snakeCase } from "../../../../base/files/grid.js";
import type { Sheet } from "../../../../base/files/sheet.js";

/** Where Okta, Microsoft Graph and SCIM keep a person's attributes. */
const HOLDER = /^(profile\.|employeeOrgData\.|name\.(?=given|family)|urn:ietf:params:scim:\S+:User[:.])/i;

/** What such a header is in snake_case, where only the address matters. */
export const withoutProfile = (name: string): string => name.replace(/^profile_/, "");

/** The sheet with each attribute under its own name, unless another column has that. */
export function withPlainHeaders(sheet: Sheet): Sheet {
  if (!sheet.headers.some((header) => HOLDER.test(header))) return sheet;
  const taken = new Set(["", ...sheet.names]);
  const headers = sheet.headers.map((header) => {
    const plain = header.replace(HOLDER, "");
    if (taken.has(snakeCase(plain))) return header;
    taken.add(snakeCase(plain));
    return plain;
  });
  const names = headers.map(snakeCase);
  const renamed = <T>(cells: Readonly<Record<string, T>>): Record<string, T> =>
    Object.fromEntries(sheet.names.map((old, n) => [names[n], cells[old]]));
  const rows = sheet.rows.map(({ line, cells, numbers, looks }) => ({
    line,
    cells: renamed(cells),
    numbers: new Set(names.filter((_, n) => numbers.has(sheet.names[n] ?? ""))),
    looks: looks && renamed(looks),
  }));
  return { ...sheet, headers, names, rows };
}

/** For a column that is named as the file has it. */
export const plainHeader = (header: string): string => header.replace(HOLDER, "");
