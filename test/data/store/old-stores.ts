import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import type { World } from "../../support/world.js";

const script = (name: string) => readFileSync(new URL(name, import.meta.url), "utf8");
export const VERSION_1 = script("version-1.sql");
export const VERSION_4 = VERSION_1 + script("version-4.sql");
export const VERSION_5 = VERSION_4 + script("version-5.sql");
export const storeOf = (world: World) => join(world.folder, "chargeback.duckdb");

/** Sends SQL to the store with plain DuckDB, past the product, and gives the last result. */
export async function plainSql(world: World, text: string) {
  const instance = await DuckDBInstance.create(storeOf(world));
  const connection = await instance.connect();
  try {
    return (await connection.runAndReadAll(text)).getRowObjectsJson();
  } finally {
    connection.closeSync();
    instance.closeSync();
  }
}
