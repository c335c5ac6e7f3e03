// Which runs make the next one audit the store, on an engine without transactions.
import { expect, test } from "vitest";
import { raw, sqlFile } from "../../../src/base/sql/sql.js";
import { openDuckDb } from "../../../src/data/engines/duckdb/engine.js";

/** Each run as its status, and the day and hour of March on which it started and ended. */
const CASES: [string, string[], number][] = [
  ["runs in a row", ["succeeded 01T02 01T03", "succeeded 02T02 02T03"], 0],
  ["one that failed last", ["succeeded 01T02 01T03", "failed 02T02 02T03"], 1],
  ["one that failed before a success", ["failed 01T02 01T03", "succeeded 02T02 02T03"], 0],
  ["one that failed during a success", ["succeeded 01T02 01T05", "failed 01T03 01T04"], 1],
  ["two that met", ["succeeded 01T02 01T04", "succeeded 01T03 01T05"], 1],
  [
    "two that met before a success",
    ["succeeded 01T02 01T04", "succeeded 01T03 01T05", "succeeded 02T02 02T03"],
    0,
  ],
  ["one that may still be under way", ["started 01T02", "succeeded 07T02 07T03"], 1],
  ["one that is long dead", ["started 01T02", "succeeded 09T02 09T03"], 0],
];

test.each(CASES)("%s", async (_, runs, troubled) => {
  const time = (at?: string) => (at ? `TIMESTAMP '2026-03-${at}:00:00'` : "CAST(NULL AS TIMESTAMP)");
  const rows = runs.map((run) => {
    const [status, start, end] = run.split(" ");
    return `SELECT 'run' AS command, '${status}' AS status, ${time(start)} AS started_at, ${time(end)} AS finished_at`;
  });
  const engine = await openDuckDb("unused", { env: {}, warn() {} });
  const query = sqlFile("charge/run/troubled_runs", {
    "table.run_log": raw(`(${rows.join(" UNION ALL ")})`),
  });
  const answer = await engine.query(query).finally(() => engine.close());
  expect(answer).toEqual([{ troubled_count: String(troubled), any_succeeded: "true" }]);
});
