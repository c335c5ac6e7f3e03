// A kill leaves the store's files as they are at that moment. So one undisturbed command, whose files are copied
// whenever a statement has changed them, gives all that a kill between two statements can leave.
import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { DuckDBConnection, DuckDBInstance } from "@duckdb/node-api";
import { vi } from "vitest";
import * as duckdb from "../../../src/data/engines/duckdb/engine.js";
import * as files from "../../../src/data/sources/files/open.js";
import type { World } from "../../support/world.js";
import { storeOf } from "./old-stores.js";

// CI sets 1, which kills at every write.
const STRIDE = Number(process.env.CHARGEBACK_TEST_KILL_STRIDE ?? 3);
export const sampled = <T>(points: readonly T[]): T[] =>
  points.filter((_, n) => n % STRIDE === Math.floor(Math.min(STRIDE, points.length) / 2));

const pathsOf = (world: World) => [storeOf(world), `${storeOf(world)}.wal`];

export type Copy = readonly (Buffer | undefined)[];

export const copyStore = (world: World): Copy =>
  pathsOf(world).map((path) => (existsSync(path) ? readFileSync(path) : undefined));

export function restoreStore(world: World, copy: Copy = []): void {
  for (const [n, path] of pathsOf(world).entries()) {
    rmSync(path, { force: true });
    if (copy[n]) writeFileSync(path, copy[n]);
  }
}

/** Calls `onWrite` after each statement of `command` that has changed the store's files. */
export async function watchWrites(world: World, command: () => Promise<unknown>, onWrite: () => void) {
  const sizes = () => pathsOf(world).map((path) => statSync(path, { throwIfNoEntry: false })?.size ?? 0);
  const { run } = DuckDBConnection.prototype;
  const spy = vi.spyOn(DuckDBConnection.prototype, "run").mockImplementation(async function (...args) {
    const before = sizes().join();
    const result = await run.apply(this, args);
    // Each commit adds to the log, and a checkpoint empties it.
    if (sizes().join() !== before) onWrite();
    return result;
  });
  await command().finally(() => spy.mockRestore());
}

/** The time of day, which no two commands share. */
const CLOCK = /(?<=_at': )'[^']+'/g;

/** The version that read a file, which is another in the built command than in the source. */
const READING = /(?<='stamp': )[0-9a-f]{6} /;
/** A match's stamp counts the runs that were killed. */
const MATCHING = /(?<='stamp': )[0-9a-f]{12}(?=})/;
const FINGERPRINTS = /(?<='fingerprints': \[)[^\]]+/;
const steady = (row: string): string =>
  row
    .replace(CLOCK, "set")
    .replace(READING, "")
    .replace(MATCHING, "")
    .replace(FINGERPRINTS, (list) => list.split(", ").sort().join());

/** Each table's rows as text, under its name, and all definitions under `schema`. */
export async function contentsOf(world: World): Promise<Record<string, string[]>> {
  const instance = await DuckDBInstance.create(storeOf(world), { access_mode: "READ_ONLY", threads: "1" });
  const connection = await instance.connect();
  const read = async (text: string) => (await connection.runAndReadAll(text)).getRowsJson();
  try {
    const selects = (await read("SELECT schema_name, table_name FROM duckdb_tables()")).map(
      ([schema, name]) =>
        `SELECT '${schema === "main" ? "" : `${schema}.`}${name}', CAST(t AS STRING) FROM "${schema}"."${name}" AS t`,
    );
    const definitions = ["tables", "views"].map(
      (kind) => `SELECT 'schema', concat(sql, comment) FROM duckdb_${kind}() WHERE NOT internal`,
    );
    const contents: Record<string, string[]> = {};
    for (const [name, row] of await read([...selects, ...definitions].join(" UNION ALL ")))
      contents[name] = [...(contents[name] ?? []), steady(row)].sort();
    return contents;
  } finally {
    connection.closeSync();
    instance.closeSync();
  }
}

/** Makes the embedded engine commit as Databricks does, each write alone, and remember no exports. Gives the undoing. */
export function withoutTransactions(): () => void {
  const [{ openDuckDb }, { openFiles }] = [duckdb, files];
  const spies = [
    vi.spyOn(duckdb, "openDuckDb").mockImplementation(async (...args) => {
      const engine = await openDuckDb(...args);
      const commit = engine.transaction.bind(engine);
      // These are one statement each on Databricks.
      for (const name of ["replace", "createTable", "addColumns", "createView"]) {
        const write = engine[name].bind(engine);
        engine[name] = (...given) => commit(() => write(...given));
      }
      return Object.assign(engine, { atomic: false, transaction: (work) => work() });
    }),
    vi
      .spyOn(files, "openFiles")
      .mockImplementation(async (...args) => ({ ...(await openFiles(...args)), files: undefined })),
  ];
  return () => {
    for (const spy of spies) spy.mockRestore();
  };
}
