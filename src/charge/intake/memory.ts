// What the embedded store remembers of exports, which may be overwritten before the next run. It is kept in
// the schema `seen`, apart from the tables that both engines have. System tables need no such memory.
import { nullColumn } from "../../base/sql/nulls.js";
import type { Column } from "../../base/sql/rows.js";
import { identifier, join, literal, raw, type Sql, sql } from "../../base/sql/sql.js";
import type { Engine } from "../../data/engines/engine.js";

export interface MemoryTable {
  readonly name: string;
  readonly description: string;
  readonly columns: readonly (Column | { readonly name: string; readonly type: "BIGINT[]" })[];
}

export const seen = ({ name }: MemoryTable): Sql => identifier("store", "seen", name);

export class Memory {
  private constructor(
    readonly engine: Engine,
    private readonly columns: Map<string, string[]>,
    private readonly filled: ReadonlySet<string>,
  ) {}

  /** The store must have been opened, though it need not exist. */
  static async open(engine: Engine): Promise<Memory> {
    const rows = await engine.query<Record<"name" | "columns" | "is_filled", string>>(sql`
      SELECT c.table_name AS name, string_agg(column_name, ',') AS columns, max(estimated_size) > 0 AS is_filled
      FROM duckdb_columns() AS c JOIN duckdb_tables() USING (database_oid, table_oid)
      WHERE c.database_name = 'store' AND c.schema_name = 'seen' GROUP BY c.table_name`);
    return new Memory(
      engine,
      new Map(rows.map(({ name, columns }) => [name, columns.split(",")])),
      new Set(rows.flatMap(({ name, is_filled }) => (is_filled === "true" ? name : []))),
    );
  }

  /** Whether it may have had rows when the memory was opened. */
  wasFilled({ name }: MemoryTable): boolean {
    return this.filled.has(name);
  }

  has({ name }: MemoryTable): boolean {
    return this.columns.has(name);
  }

  /** The table with all its columns, whichever of them the store has so far. */
  read(table: MemoryTable): Sql {
    const present = this.columns.get(table.name);
    const columns = table.columns.map((column) =>
      present?.includes(column.name) ? identifier(column.name) : nullColumn(column as Column),
    );
    return sql`(SELECT ${join(columns)} ${present ? sql`FROM ${seen(table)}` : sql`WHERE false`})`;
  }

  /** Makes the table, or adds the columns that it lacks. */
  async prepare(table: MemoryTable): Promise<void> {
    const present = this.columns.get(table.name);
    const lacking = table.columns.filter(({ name }) => !present?.includes(name));
    if (lacking.length === 0) return;
    const declared = lacking.map(({ name, type }) => sql`${identifier(name)} ${raw(type)}`);
    const statements = present
      ? declared.map((column) => sql`ALTER TABLE ${seen(table)} ADD COLUMN ${column}`)
      : [
          sql`CREATE SCHEMA IF NOT EXISTS store.seen`,
          sql`CREATE TABLE ${seen(table)} (${join(declared)})`,
          sql`COMMENT ON TABLE ${seen(table)} IS ${literal(table.description)}`,
        ];
    await this.engine.execute(join(statements, ";\n"));
    this.columns.set(table.name, [...(present ?? []), ...lacking.map(({ name }) => name)]);
  }
}
