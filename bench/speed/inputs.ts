// The synthetic accounts that speed is measured on. Each is made once, and kept for later runs.
import { cpSync, existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { addDays, type Day } from "../../src/base/values/day.js";
import { settingsSchema } from "../../src/data/settings/schema.js";
import type { SourceSpec } from "../../src/data/sources/source.js";
import { sourceSpecs } from "../../src/data/sources/specs.js";
import { generateAccount } from "../../src/setup/demo/generate.js";
import { withDuckDb } from "./measure.js";

export const FOLDER = resolve(".cache/bench");
export const TODAY = "2026-07-01" as Day;
export const TOMORROW = addDays(TODAY, 1);
export const HISTORY = sourceSpecs(settingsSchema.parse({})).find(
  ({ name }) => name === "history",
) as SourceSpec;

async function cached(name: string, make: (folder: string) => Promise<unknown>): Promise<string> {
  const folder = join(FOLDER, name);
  if (!existsSync(`${folder}.done`)) {
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    await make(folder);
    writeFileSync(`${folder}.done`, "");
  }
  return folder;
}

/** The days before TODAY, and TODAY itself for the next day's run. */
export const account = (days: number, statementsPerDay = 335_000): Promise<string> =>
  cached(`${days}-days-${statementsPerDay}`, (folder) =>
    generateAccount(folder, TOMORROW, { warehouses: 50, users: 2000, statementsPerDay, days: days + 1 }),
  );

const history = (source: string, comparison: string): string =>
  `(FROM '${source}/query_history/*.parquet' WHERE end_time ${comparison} '${TODAY} 00:00:00+00')`;

export const backfilled = (source: string): string => history(source, "<");

export async function announce(title: string, source: string): Promise<void> {
  const [row] = await withDuckDb((query) => query(`SELECT count(*) FROM ${backfilled(source)}`));
  console.log(`\n${title}, ${Number(row?.[0]).toLocaleString("en-US")} statements`);
}

/** The same account with history as two CSV files. That of TODAY is hidden until it is renamed. */
export const accountAsCsv = (source: string): Promise<string> =>
  cached("30-days-two-csv", async (folder) => {
    cpSync(source, folder, { recursive: true, filter: (path) => !path.includes("query_history") });
    const columns = HISTORY.columns.map(({ name, path }) => `${path.join(".")} AS ${name}`).join(", ");
    await withDuckDb(async (query) => {
      await query(`COPY (SELECT ${columns} FROM ${backfilled(source)}) TO '${folder}/history.csv'`);
      await query(`COPY (SELECT ${columns} FROM ${history(source, ">=")}) TO '${folder}/.today.csv'`);
    });
  });
