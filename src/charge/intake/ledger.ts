// The ledger says what has changed: source_day has a count and a digest for each source, day and bill.
import { createHash } from "node:crypto";
import { DAY_MS, dayBounds, spanOf, timeBounds } from "../../base/sql/bounds.js";
import { typedNull } from "../../base/sql/nulls.js";
import type { Column } from "../../base/sql/rows.js";
import {
  type Bindings,
  identifier,
  join,
  literal,
  numeric,
  raw,
  type Sql,
  sql,
  sqlFile,
  term,
} from "../../base/sql/sql.js";
import { addDays, type Day, type DayRange, rangesOf } from "../../base/values/day.js";
import type { Engine } from "../../data/engines/engine.js";
import { hashOf } from "../../data/engines/functions.js";
import type { SourceName } from "../../data/sources/source.js";
import { SOURCE_DAY } from "../../data/store/tables/runs.js";
import { withBillId } from "../allocation/bill-id.js";
import { type Inputs, specOf } from "../allocation/inputs.js";
import { didWork } from "../allocation/metrics.js";
import { unionOf, within } from "../allocation/scans.js";
import { inStatements, statementsIn } from "../allocation/statements.js";
import { cloudMarks } from "./cloud-cost.js";

/** A row of `source_day`. */
export type SourceDay = Readonly<
  { source: SourceName; day: Day } & Record<"account_id" | "workspace_id" | "bill_id" | "digest", string> &
    Record<"row_count" | "last_work_ms", string | null>
>;

/** One that is not in the ledger yet. It is `rewritten` where as many rows as before have other values. */
export type Change = SourceDay & {
  readonly change?: "more" | "rewritten" | null;
  readonly ingested?: Day | null;
};

export const keyInLedger = ({ source, day, account_id, workspace_id, bill_id }: SourceDay): string =>
  [source, day, account_id, workspace_id, bill_id].join("\0");

export const hasRows = ({ row_count }: SourceDay): boolean => row_count !== "0";

/** How far outside a day a statement, event or command can still bear on it, as by keeping a warehouse awake. */
export const REACH_MS = 2 * 3_600_000;

/** The sources with rows for every day, and how far those reach. The others have a row when something changes. */
export const DATED: Partial<Record<SourceName, number>> = {
  usage: 0,
  cloud_cost: 0,
  history: REACH_MS,
  events: REACH_MS,
  commands: REACH_MS,
  task_runs: REACH_MS,
};

/** Stands for the way in which something is read. */
export const readingOf = (...parts: readonly unknown[]): string =>
  createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 6);

/** Half a hash, so that its sums fit an integer. */
const digestOf = (engine: Engine, columns: readonly string[]): Sql =>
  sql`CAST(shiftright(${hashOf(engine, columns)}, 32) AS BIGINT)`;
const namesIn = (inputs: Inputs, source: SourceName): string[] =>
  specOf(inputs, source).columns.map(({ name }) => name);

/** `more` says what of sql/charge/intake/marks.sql is not as usual. */
export function marksOf(
  source: SourceName,
  range: DayRange,
  more: Bindings & Record<"rows" | "last_ms", Sql>,
): Sql {
  return sqlFile("charge/intake/marks", {
    ...dayBounds(range),
    source: literal(source),
    reading: literal(""),
    bill_id: typedNull("STRING"),
    first_ms: more.last_ms,
    reach_ms: numeric(DATED[source] ?? 0),
    row_count: numeric(1),
    work_ms: typedNull("BIGINT"),
    ingested: typedNull("DATE"),
    ...more,
  });
}

/** What the ledger takes of each statement, and the columns that this needs. */
export function statementMarks(inputs: Inputs): {
  columns: string[];
  digest: Sql;
  work_ms: Sql;
  reading: Sql;
} {
  const columns = namesIn(inputs, "history");
  const { columns: read } = specOf(inputs, "history");
  const metrics = read.filter(({ type }) => type === "BIGINT").map(({ name }) => name);
  return {
    columns,
    digest: digestOf(inputs.engine, columns.map(inStatements)),
    work_ms: sql`CASE WHEN ${didWork(metrics)} AND ${term("@day_of(start_time_ms) = @day_of(end_time_ms)")} THEN start_time_ms END`,
    reading: literal(readingOf(read)),
  };
}

function historyMarks(inputs: Inputs, range: DayRange): Sql {
  const { since, until } = spanOf(range);
  const { columns, ...marks } = statementMarks(inputs);
  return marksOf("history", range, {
    ...marks,
    rows: statementsIn(inputs, { since: since - REACH_MS, until: until + REACH_MS }, columns),
    bill_id: raw("warehouse_id"),
    first_ms: raw("least(start_time_ms, end_time_ms)"),
    last_ms: raw("coalesce(end_time_ms, start_time_ms)"),
  });
}

/** The rows of a source that bear on a range. `setting` is what else decides how they are read. */
export function sourceMarks(inputs: Inputs, source: SourceName, range: DayRange, setting = ""): Sql {
  if (source === "history") return historyMarks(inputs, range);
  const { engine, sources } = inputs;
  const { columns, timeColumn } = specOf(inputs, source);
  const names = namesIn(inputs, source);
  const time = identifier(timeColumn);
  const isDate = columns.some(({ name, type }) => name === timeColumn && type === "DATE");
  const around = DATED[source] ? { from: addDays(range.from, -1), to: addDays(range.to, 1) } : range;
  const { since, until } = timeBounds(spanOf(around));
  const inRange = isDate ? within(time, [around]) : sql`${time} >= ${since} AND ${time} < ${until}`;
  const usual = {
    reading: literal(readingOf(columns, setting)),
    digest: digestOf(engine, names),
    last_ms: isDate
      ? sql`CAST(unix_date(${time}) AS BIGINT) * ${numeric(DAY_MS)}`
      : sql`unix_millis(${time})`,
    ...(names.includes("warehouse_id") && { bill_id: raw("warehouse_id") }),
  };
  const where = (test: Sql, rows = sources[source]): Sql =>
    sql`SELECT * FROM ${rows} AS source_rows WHERE ${test}`;
  // Several exports of these are usual, and mean no more than one.
  const distinct = (test: Sql): Sql =>
    sql`SELECT DISTINCT ${raw(names.join(", "))} FROM (${where(test)}) AS copies`;
  const marks = (rows: Sql, more: Bindings = {}): Sql => marksOf(source, range, { ...usual, rows, ...more });
  switch (source) {
    case "usage":
      return marks(where(sql`${inRange} AND bill_id <> ''`, withBillId(inputs, sources.usage)), {
        bill_id: raw("bill_id"),
        ingested: raw("ingestion_date"),
      });
    case "cloud_cost": {
      const { rows, more } = cloudMarks(inputs, inRange);
      return marks(rows, { digest: digestOf(engine, [...names, ...more]), row_count: term("@filled(cost)") });
    }
    case "commands":
      // A command is logged at its end.
      return marks(where(inRange), {
        last_ms: raw("unix_millis(event_time)"),
        first_ms: raw(
          "unix_millis(event_time) - CAST(least(greatest(execution_seconds, 0), 72000) * 1000 AS BIGINT)",
        ),
      });
    case "prices": {
      const kept = names.filter((name) => name !== "price_end_time");
      const periods = sqlFile(
        "charge/intake/price_marks",
        { ...sources, until },
        { columns: kept.map((name) => ({ name: raw(name) })) },
      );
      return marks(sql`SELECT *, ${typedNull("STRING")} AS workspace_id FROM (${periods}) AS periods`, {
        digest: digestOf(engine, [...kept, "is_end"]),
        last_ms: raw("unix_millis(change_time)"),
      });
    }
    case "workspaces":
      return marks(distinct(raw("true")), { last_ms: numeric(spanOf(range).since) });
    default:
      return marks(DATED[source] ? where(inRange) : distinct(sql`${time} < ${until}`));
  }
}

export const tallyOf = (marks: readonly Sql[]): Sql =>
  sqlFile("charge/intake/tally", { marks: unionOf(marks) });

/** The days of a source to hold against the ledger, and its marks for them. */
export interface Compared {
  readonly source: SourceName;
  readonly range: DayRange;
  readonly marks: Sql;
}

/** Gives each `Change`; nothing where nothing is compared. */
export function changesIn(compared: readonly Compared[], tables: Bindings): Sql | undefined {
  if (compared.length === 0) return undefined;
  const tests = compared.map(
    ({ source, range }) => sql`source = ${literal(source)} AND ${within(raw("s.day"), [range])}`,
  );
  return sqlFile("charge/intake/changes", {
    ...tables,
    tally: tallyOf(compared.map(({ marks }) => marks)),
    is_compared: join(tests, " OR "),
  });
}

const WRITTEN: readonly Column[] = [
  ...SOURCE_DAY.columns.slice(0, -1),
  { name: "last_work_ms", type: "BIGINT" },
];

export async function writeLedger(engine: Engine, changes: readonly SourceDay[]): Promise<void> {
  if (changes.length === 0) return;
  const is_replaced = within(
    raw("day"),
    rangesOf(
      changes.map(({ day }) => day),
      7,
    ),
  );
  await engine.load("changed_days", WRITTEN, changes);
  await engine.replace(SOURCE_DAY.name, is_replaced, sqlFile("charge/intake/write_ledger", { is_replaced }));
}
