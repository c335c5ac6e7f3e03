// History is too large to keep. Its fingerprints are enough to tell what an export adds, and what it lacks.
import { dayBounds, type Span } from "../../base/sql/bounds.js";
import { type Bindings, numeric, raw, type Sql, scratch, sql, sqlFile, term } from "../../base/sql/sql.js";
import type { DayRange } from "../../base/values/day.js";
import { perform } from "../../data/engines/steps.js";
import { WAREHOUSE_DAY } from "../../data/store/tables/columns.js";
import { type BillDay, forResult } from "../allocation/bill-day.js";
import type { Billed } from "../allocation/bills.js";
import { dropCopies, type Mark, scanSteps } from "../allocation/statements.js";
import { FILES } from "./files.js";
import { changesIn, marksOf, REACH_MS, statementMarks } from "./ledger.js";
import { type Memory, type MemoryTable, seen } from "./memory.js";

const STATEMENTS: MemoryTable = {
  name: "statements",
  description:
    "A fingerprint of each statement that exports have held, by the warehouse-days that it bears on.",
  columns: [
    ...WAREHOUSE_DAY,
    { name: "is_own", type: "BOOLEAN" },
    { name: "fingerprints", type: "BIGINT[]" },
  ],
};

/** DuckDB may change its hash function, and fingerprints made with another mean nothing. */
const HASH_STAMP = sql`'hash ' || hash('statement', CAST(1 AS BIGINT))`;
const hasSameHash = (memory: Memory): Sql =>
  sql`EXISTS (FROM ${memory.read(FILES)} WHERE stamp = ${HASH_STAMP})`;

/**
 * How a warehouse-day's history in the sources stands against all that has been delivered for it. It `gains` a
 * statement that is new or has since ended, and `loses` one that it lacks. The other two count also the detail of
 * each copy, and the statements around the day's edges.
 */
export type HistoryChange = BillDay & Record<"gains" | "loses" | "is_fuller" | "is_poorer", string | null>;

/**
 * The one pass over a range's history, for its sums, its digests and its fingerprints. It gives the queries for what
 * has changed: in the ledger, and against the remembered statements.
 */
export async function scanHistory(
  billed: Billed,
  memory: Memory | undefined,
  { range, span, tables }: { range: DayRange; span: Span; tables: Bindings },
): Promise<Record<"changes" | "compared", Sql | undefined>> {
  const { engine } = billed;
  const { columns, digest, work_ms, reading } = statementMarks(billed);
  const mark = (name: string, of: Sql, by: string, finished = raw(name)): Mark => ({
    name: raw(name),
    of,
    by: raw(by),
    finished,
  });
  const list = [mark("digest", digest, "sum"), mark("work_ms", work_ms, "max")];
  if (memory)
    list.push(
      mark("fingerprints", term("@statement_identity + @fullness_of_times"), "list"),
      mark("texts_fullness", raw("0"), "first", term("@fullness_of_texts")),
    );
  await perform(engine, scanSteps(billed, span, { marks: { list, columns } }));
  if (!memory || (await engine.query(sqlFile("charge/intake/has_repeats"))).length) await dropCopies(billed);

  const marks = marksOf("history", range, {
    reading,
    rows: sql`SELECT * FROM ${scratch("delivered")}`,
    bill_id: raw("warehouse_id"),
    first_ms: raw("least(first_hour, end_hour) * 3600000"),
    last_ms: raw("end_hour * 3600000"),
    row_count: raw("statement_count"),
    digest: raw("digest"),
    work_ms: raw("work_ms"),
  });
  const changes = changesIn([{ source: "history", range, marks }], tables);
  if (!memory) return { changes, compared: undefined };
  const { from, to } = dayBounds(range);
  await perform(engine, [
    [
      "define",
      "fingerprints",
      sqlFile("charge/intake/fingerprints", { from, to, reach_hours: numeric(REACH_MS / 3_600_000) }),
    ],
    [
      "define",
      "remembered_lists",
      sql`FROM ${memory.read(STATEMENTS)} WHERE billing_date BETWEEN ${from} AND ${to} AND ${hasSameHash(memory)}`,
    ],
  ]);
  const [any] = await engine.query(sql`SELECT warehouse_id FROM ${scratch("remembered_lists")} LIMIT 1`);
  await engine.stage(
    "changed_statements",
    sql`FROM (${sqlFile("charge/intake/changed_statements")}) WHERE ${raw(String(any !== undefined))}`,
  );
  return { changes, compared: sqlFile("charge/intake/history_changes") };
}

/** What the verdicts mean for the memory. */
export interface Exceptions {
  /** Replaced by force, and so remembered anew. */
  readonly forgotten: readonly BillDay[];
  /** Stored from other statements than these, and so not to be remembered for the first time. */
  readonly unaccounted: readonly BillDay[];
}

/** Adds the statements of the last `scanHistory` to the memory. */
export async function rememberStatements(
  memory: Memory,
  range: DayRange,
  exceptions: Exceptions,
): Promise<void> {
  const { engine } = memory;
  for (const table of [STATEMENTS, FILES]) await memory.prepare(table);
  for (const name of ["forgotten", "unaccounted"] as const)
    await engine.load(name, WAREHOUSE_DAY, exceptions[name].map(forResult));
  await engine.execute(sql`
    DELETE FROM ${seen(STATEMENTS)} WHERE NOT ${hasSameHash(memory)};
    DELETE FROM ${seen(FILES)} WHERE stamp LIKE 'hash %' AND stamp <> ${HASH_STAMP};
    INSERT INTO ${seen(FILES)} (stamp) SELECT ${HASH_STAMP} WHERE NOT ${hasSameHash(memory)}`);
  await engine.execute(
    sqlFile("charge/intake/remember_statements", { ...dayBounds(range), seen: seen(STATEMENTS) }),
  );
}
