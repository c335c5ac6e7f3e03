// The synthetic accounts that speed is measured on. Each is made once, and kept for later runs.
import { cpSync, existsSync, mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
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
export const account = (days: number, statementsPerDay: number): Promise<string> =>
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
  cached(`${basename(source)}-two-csv`, async (folder) => {
    cpSync(source, folder, { recursive: true, filter: (path) => !path.includes("query_history") });
    const columns = HISTORY.columns.map(({ name, path }) => `${path.join(".")} AS ${name}`).join(", ");
    await withDuckDb(async (query) => {
      await query(`COPY (SELECT ${columns} FROM ${backfilled(source)}) TO '${folder}/history.csv'`);
      await query(`COPY (SELECT ${columns} FROM ${history(source, ">=")}) TO '${folder}/.today.csv'`);
    });
  });

/** The exports other than history that grow by the day, with the column that dates a row. */
const GROWING = { usage: "usage_date", cloud_infra_cost: "usage_date", warehouse_events: "event_time" };

/**
 * Fills `folder` with the account as exported on TODAY. What it gives makes that the next morning's export:
 * one more file of history, and all other files overwritten.
 */
export async function exportedDaily(source: string, folder: string): Promise<() => Promise<void>> {
  const copyRows = (from: string, condition: string, to = from): Promise<unknown> =>
    withDuckDb((query) =>
      query(`COPY (FROM '${source}/${from}' WHERE ${condition} '${TODAY} 00:00:00+00') TO '${folder}/${to}'`),
    );
  const overwrite = (): void =>
    cpSync(source, folder, { recursive: true, filter: (path) => basename(path) !== "query_history" });
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(join(folder, "query_history"), { recursive: true });
  overwrite();
  for (const [name, column] of Object.entries(GROWING))
    await copyRows(`${name}.parquet`, `CAST(${column} AS TIMESTAMPTZ) <`);

  const files = readdirSync(join(source, "query_history"))
    .map((name) => `query_history/${name}`)
    .sort();
  const [last, arriving] = [files.pop() as string, `query_history/${TODAY}.parquet`];
  for (const file of files) symlinkSync(join(source, file), join(folder, file));
  // A small account has several days in a file.
  if (last !== arriving) await copyRows(last, "start_time <");
  return async () => {
    overwrite();
    await copyRows(last, "start_time >=", arriving);
  };
}
