// Reads a store with DuckDB itself, so that neither build has a say in what is seen.
import { DuckDBInstance } from "@duckdb/node-api";
import type { Grid } from "./differences.js";

export type Store = Record<string, Grid>;

/** How runs and migrations keep their own state is no promise. */
export const BOOKKEEPING = ["schema_version", "run_note"];

export const withoutBookkeeping = (store: Store): Store =>
  Object.fromEntries(Object.entries(store).filter(([name]) => !BOOKKEEPING.includes(name)));

/** Every table and view, as text. */
export async function readStore(path: string): Promise<Store> {
  const instance = await DuckDBInstance.create(path, { access_mode: "READ_ONLY", threads: "1" });
  const connection = await instance.connect();
  const query = async (text: string) => (await connection.runAndReadAll(text)).getRows();
  try {
    await query("SET TimeZone = 'UTC'");
    const store: Store = {};
    for (const [name] of await query("SHOW TABLES")) {
      const columns = (await query(`DESCRIBE "${name}"`)).map(([column, type]) => `${column} ${type}`);
      // The log's first column is a random id.
      const order = name === "run_log" ? "started_at" : "ALL";
      store[String(name)] = {
        columns,
        rows: await query(`SELECT CAST(COLUMNS(*) AS VARCHAR) FROM "${name}" ORDER BY ${order}`),
      };
    }
    return store;
  } finally {
    connection.closeSync();
    instance.closeSync();
  }
}
