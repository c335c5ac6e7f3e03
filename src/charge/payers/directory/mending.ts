// What `users forget` and `users rename` share.
import { InputError } from "../../../base/errors.js";
import { entityName } from "../../../base/names/entity.js";
import { join, literal, type Sql, sql, table, value } from "../../../base/sql/sql.js";
import type { Engine } from "../../../data/engines/engine.js";
import { RUN_LOG } from "../../../data/store/tables/runs.js";
import { ENTITY_SPELLING } from "../../../data/store/views/directory.js";

export interface TableRows {
  readonly table: string;
  readonly rows: number;
}

export function entityOption(text: string | undefined): string {
  const name = entityName(text ?? "");
  if (!name) throw new InputError("Name the entity with --entity, such as --entity department.");
  return name;
}

export const hasName = (...names: readonly string[]): Sql =>
  sql`${ENTITY_SPELLING.entity_name} IN (${join(names.map(literal))})`;

/** How many rows of each table meet its condition. Tables without any are left out. */
export async function countRows(engine: Engine, conditions: ReadonlyMap<string, Sql>): Promise<TableRows[]> {
  const counts = [...conditions].map(
    ([name, where]) =>
      sql`SELECT ${literal(name)} AS name, count(*) AS row_count FROM ${table(name)} WHERE ${where}`,
  );
  const found = await engine.query(join(counts, "\nUNION ALL\n"));
  return [...conditions.keys()]
    .map((name) => ({ table: name, rows: Number(found.find((row) => row.name === name)?.row_count) }))
    .filter(({ rows }) => rows > 0);
}

/** Tells a command that is repeated, or was stopped at its very end, from one with a slip of the keyboard. */
export async function wasRunBefore(engine: Engine, command: string, message: string): Promise<boolean> {
  const rows = await engine.query(sql`SELECT run_id FROM ${table(RUN_LOG.name)}
    WHERE command = ${value(command)} AND (status <> 'succeeded' OR instr(message, ${value(message)}) > 0)`);
  return rows.length > 0;
}

/** How the run log's line about a renamed value starts. */
export const renamedUnder = (name: string): string => `Renamed a value of ${name}: `;
