import { type Bindings, scratch, sql } from "../../../base/sql/sql.js";
import type { Engine } from "../../../data/engines/engine.js";
import { userAlias, userDisplayName } from "../../../data/store/views/directory.js";

/**
 * The rows, each with the name to show: the directory's, else the user_name itself. `tables` are those of
 * `peekStore`, for a command that writes nothing. In SQL, join the view user_display_name.
 */
export async function withDisplayNames<T extends { readonly user_name: string }>(
  engine: Engine,
  rows: readonly T[],
  tables: Bindings = {},
  hasNames = true,
): Promise<(T & { readonly display_name: string })[]> {
  if (!rows.length || !hasNames) return rows.map((row) => ({ ...row, display_name: row.user_name }));
  const asked = rows.map(({ user_name }) => ({ user_name }));
  await engine.load("names_to_show", [{ name: "user_name", type: "STRING" }], asked);
  // A dry run may ask for names that have no stored cost.
  const aliases = sql`(SELECT * FROM (${userAlias(tables)}) AS charged
    UNION ALL SELECT user_name, user_name, 1 FROM ${scratch("names_to_show")})`;
  const found = await engine.query(userDisplayName({ ...tables, "table.user_alias": aliases }));
  const names = new Map(found.map((row) => [row.user_name, row.display_name]));
  return rows.map((row) => ({ ...row, display_name: names.get(row.user_name) ?? row.user_name }));
}
