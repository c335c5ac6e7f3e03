// What history holds for the days that a run must look at.
import { dayBounds, spanOf, timeBounds } from "../../base/sql/bounds.js";
import { raw, type Sql, scratch, sql, sqlFile } from "../../base/sql/sql.js";
import { addDays, type Day, type DayRange, holds } from "../../base/values/day.js";
import { failedAs } from "../../data/engines/databricks/failures.js";
import { batchesOf, daysThatFit } from "../allocation/batches.js";
import { mayHaveCommands, stageCommands } from "../allocation/clusters.js";
import { didWork } from "../allocation/metrics.js";
import { inSmallerRanges, unionOf } from "../allocation/scans.js";
import { mayHoldCopies } from "../allocation/statements.js";
import type { WarehouseDay } from "../allocation/warehouse-day.js";
import type { Recalled } from "../memory/records.js";
import type { Compared, StatementMemory } from "../memory/statements.js";
import type { State } from "./state.js";

/** For events, only the warehouse and the day are set. */
export type Counted = WarehouseDay & {
  readonly source: "history" | "events" | "commands";
  readonly billing_date: Day;
  readonly row_count: string;
  readonly last_work_ms: string | null;
};

export interface HistorySurvey {
  readonly census: readonly Counted[];
  /** Set where the store remembers statements. */
  readonly compared?: readonly Compared[];
  /** How many days of such history to work through at once. */
  readonly batchDays: number;
}

/** Of a table. `exactly` counts each id once, which costs more. */
function tableCensus({ delivered, metrics }: Recalled, range: DayRange, exactly: boolean): Sql {
  const bindings = { ...delivered, ...timeBounds(spanOf(range)), did_work: didWork(metrics) };
  return sqlFile("charge/run/census", {
    rows: sqlFile("charge/run/ended_statements", bindings),
    statement_count: raw(
      exactly ? "count(DISTINCT statement_id) + count(*) - count(statement_id)" : "count(*)",
    ),
  });
}

/** Of files, from the pass that has just taken their fingerprints. */
function fileCensus(range: DayRange): Sql {
  const { from, to } = dayBounds(range);
  return sqlFile("charge/run/census", {
    rows: sql`SELECT *, end_hour // 24 AS end_day FROM ${scratch("statement_hours")}
      WHERE ended_count > 0 AND end_hour // 24 BETWEEN unix_date(${from}) AND unix_date(${to})`,
    statement_count: raw("CAST(sum(ended_count) AS BIGINT)"),
  });
}

/** Counts events and commands, and whatever `more` adds for a range. */
async function takeCensus(
  inputs: Recalled,
  ranges: readonly DayRange[],
  more: (range: DayRange) => Sql[] = () => [],
): Promise<Counted[]> {
  const { engine, delivered } = inputs;
  const count = (range: DayRange): Promise<Counted[]> => {
    const events = sqlFile("charge/run/event_census", { ...delivered, ...timeBounds(spanOf(range)) });
    return engine.query<Counted>(unionOf([...more(range), events]));
  };
  const counted = await engine.together(...ranges.map((range) => () => inSmallerRanges(range, count)));
  const found = counted.flat();
  const [from, to] = [ranges[0]?.from, ranges.at(-1)?.to];
  if (from && to && mayHaveCommands(inputs)) {
    await stageCommands(inputs, { from, to });
    found.push(await engine.query<Counted>(sqlFile("charge/run/command_census", dayBounds({ from, to }))));
  }
  return found.flat();
}

export interface HistoryQuestion {
  readonly ranges: readonly DayRange[];
  /** Whether days are looked at that only a count can show to have changed. */
  readonly recount: boolean;
  readonly billed: readonly { readonly billing_date: Day }[];
  readonly statements?: StatementMemory;
  readonly remember: boolean;
}

async function surveyFiles(
  inputs: Recalled,
  state: State,
  statements: StatementMemory,
  { ranges, billed, remember }: HistoryQuestion,
): Promise<HistorySurvey> {
  const { engine, delivered } = inputs;
  const sizes: Pick<Counted, "billing_date" | "row_count">[] = [];
  for (const range of ranges) {
    const bindings = { ...delivered, ...timeBounds(spanOf(range)) };
    sizes.push(...(await engine.query<Counted>(sqlFile("charge/memory/day_sizes", bindings))));
  }
  const total = sizes.reduce((sum, { row_count }) => sum + Number(row_count), 0);
  const batchDays = daysThatFit(total / (sizes.length || 1));
  const census = [await takeCensus(inputs, ranges)];
  const compared: Compared[][] = [];
  // One statement with a wild time can stretch a file over centuries of empty days.
  const known = [...new Set([...sizes, ...state.stored, ...billed].map(({ billing_date }) => billing_date))];
  for (const range of ranges) {
    const near = known
      .flatMap((day) => [addDays(day, -1), day, addDays(day, 1)])
      .filter((day) => holds(range, day));
    for (const part of batchesOf([...new Set(near)].sort(), [], batchDays)) {
      compared.push(await statements.compare(part, state.tables, remember));
      census.push(await engine.query<Counted>(fileCensus(part)));
    }
  }
  if (remember) await statements.rememberCleanDays();
  return { census: census.flat(), batchDays, compared: compared.flat() };
}

export async function surveyHistory(
  inputs: Recalled,
  state: State,
  question: HistoryQuestion,
): Promise<HistorySurvey> {
  const { ranges, recount, statements } = question;
  if (statements) return surveyFiles(inputs, state, statements, question);
  const exactly = recount && mayHoldCopies(inputs);
  const census = await takeCensus(inputs, ranges, (range) => [tableCensus(inputs, range, exactly)]);
  return { census, batchDays: daysThatFit(0) };
}

export type Reach = Readonly<Record<"billing" | "history", Day | null>>;

/** How far billing and history go beyond the days that they are known to cover. */
export async function furtherReach(
  { engine, delivered }: Recalled,
  lastBilled: Day,
  today: Day,
): Promise<Reach> {
  const ask = async (from: Day, days: number): Promise<Reach> => {
    const to = addDays(today, days);
    const bounds = { ...dayBounds({ from, to }), ...timeBounds(spanOf({ from: today, to })) };
    const [row] = await engine.query<Reach>(sqlFile("charge/run/reach", { ...delivered, ...bounds }));
    return { billing: row?.billing ?? null, history: row?.history ?? null };
  };
  // Rows later than today count too: with --today in the past they show that the earlier days are complete.
  return ask(lastBilled, 366).catch((error: unknown) => {
    if (!failedAs(error, "too-much")) throw error;
    return ask(today, 0);
  });
}
