import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { dayBounds, spanOf } from "../../base/sql/bounds.js";
import {
  type Bindings,
  date,
  literal,
  numeric,
  type Sql,
  scratch,
  sql,
  sqlFile,
} from "../../base/sql/sql.js";
import { addDays, type Day, daysOf } from "../../base/values/day.js";
import { batchesOf } from "../../charge/allocation/batches.js";
import { openDuckDb } from "../../data/engines/duckdb/engine.js";
import type { SourceName } from "../../data/sources/source.js";
import { SYNTHETIC_ACCOUNT } from "../../data/sources/synthetic.js";
import { type AccountSize, DEMO_SIZE, PRINCIPALS, streams, warehouses } from "./cast.js";

const SEED = 20;
const STATEMENTS_PER_FILE = 500_000;

/** The Parquet files of each source, without their ending. */
export const ACCOUNT_FILES: Readonly<Partial<Record<SourceName, string>>> = {
  usage: "usage",
  prices: "list_prices",
  history: "query_history/*",
  events: "warehouse_events",
  warehouses: "warehouses",
  cloud_cost: "cloud_infra_cost",
};

/** The further files of an account with the whole bill. */
export const WHOLE_BILL_FILES: readonly SourceName[] = [
  ...(["clusters", "commands", "task_runs", "jobs", "pipelines", "workspaces"] as const),
  ...(["node_timeline", "job_runs", "served_entities", "endpoint_usage"] as const),
];

/** The steps that have a namesake in whole/, which adds to their rows or columns. */
const WIDENED: readonly string[] = ["usage", "list_prices", "history", "warehouses", "cloud_infra_cost"];

/** Writes a synthetic account's system tables as Parquet files, for the days up to yesterday. */
export async function generateAccount(
  folder: string,
  today: Day,
  size: AccountSize = DEMO_SIZE,
  signal?: AbortSignal,
): Promise<void> {
  const range = { from: addDays(today, -size.days), to: addDays(today, -1) };
  const bindings = {
    ...dayBounds(range),
    until_ms: numeric(spanOf(range).until),
    seed: numeric(SEED),
    account: literal(SYNTHETIC_ACCOUNT),
    loader: literal(PRINCIPALS.load.name),
    price_change_day: date(addDays(today, -Math.ceil(size.days / 2))),
    correction_day: date(addDays(today, -Math.ceil(size.days / 5))),
  };
  // Its files are named by day, so those of an earlier account would stay beside the new ones.
  rmSync(join(folder, "query_history"), { recursive: true, force: true });
  mkdirSync(join(folder, "query_history"), { recursive: true });
  const engine = await openDuckDb(folder, { env: {}, warn: () => {}, signal });
  const query = (step: string, more: Bindings = {}): Sql =>
    sqlFile(`setup/demo/${step}`, { ...bindings, ...more });
  const save = (step: string, file = step): Promise<void> => {
    const rows =
      size.wholeBill && WIDENED.includes(step) ? query(`whole/${step}`, { base: query(step) }) : query(step);
    return engine.execute(sql`COPY (${rows}) TO ${literal(join(folder, `${file}.parquet`))}`);
  };
  try {
    await engine.execute(sqlFile("setup/demo/setup", bindings));
    for (const [name, { columns, rows }] of Object.entries({
      warehouses: warehouses(size),
      streams: streams(size),
    })) {
      await engine.load(name, columns, rows);
    }
    const daysPerFile = Math.max(Math.floor(STATEMENTS_PER_FILE / size.statementsPerDay), 1);
    for (const days of batchesOf(daysOf(range), [], daysPerFile)) {
      await engine.stage(
        "demo_statements",
        sqlFile("setup/demo/statements", { ...bindings, ...dayBounds(days) }),
      );
      await save("history", `query_history/${days.from}`);
      // No auto-stop is under five minutes, so merging within them changes no session.
      await engine.execute(sql`
        INSERT INTO ${scratch("bursts")} SELECT warehouse, min(start_ms), max(end_ms)
        FROM ${scratch("demo_statements")} GROUP BY warehouse, start_ms // 300000`);
    }
    await engine.stage("sessions", sqlFile("setup/demo/sessions", bindings));
    await engine.stage("hourly_usage", sqlFile("setup/demo/hourly_usage", bindings));
    if (size.wholeBill) {
      for (const step of ["resources", "activity", "uptime", "resource_hours"])
        await engine.stage(step, query(`whole/${step}`));
      for (const source of WHOLE_BILL_FILES) await save(`whole/${source}`, source);
    }
    for (const [source, file] of Object.entries(ACCOUNT_FILES)) if (source !== "history") await save(file);
  } finally {
    await engine.close();
  }
}
