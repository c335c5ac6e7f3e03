import { InputError } from "../../base/errors.js";
import { type Bindings, date, raw, type Sql, sql, sqlFile, table } from "../../base/sql/sql.js";
import { type Day, type DayRange, monthOf } from "../../base/values/day.js";
import type { Engine } from "../../data/engines/engine.js";
import type { ProgressSoFar } from "./calendar.js";

export type ProgressRow = { kind: "checkpoint" | "computed" | "closed"; first_day: Day; last_day: Day };

export const progressIn = (tables: Bindings): Sql => sqlFile("charge/run/progress", tables);

export const readProgress = async (engine: Engine, tables: Bindings = {}): Promise<ProgressSoFar> =>
  progressOf(await engine.query<ProgressRow>(progressIn(tables)));

export function progressOf(rows: readonly ProgressRow[]): ProgressSoFar {
  const checkpoints = [
    ...new Set(rows.flatMap(({ kind, last_day }) => (kind === "checkpoint" ? last_day : []))),
  ];
  if (checkpoints.length > 1) {
    throw new InputError(
      `The checkpoint table holds several dates (${checkpoints.sort().slice(-5).join(", ")}) and must hold one. ` +
        'Choose it with "chargeback reset --to DATE".',
    );
  }
  const computed = rows
    .filter(({ kind }) => kind === "computed")
    .map((row) => ({ from: row.first_day, to: row.last_day }));
  const closed = rows.filter(({ kind }) => kind === "closed").map(({ first_day }) => monthOf(first_day));
  return { checkpoint: checkpoints[0] ?? null, computed, lastClosed: closed.sort().at(-1) };
}

export function setCheckpoint(engine: Engine, day: Day): Promise<void> {
  return engine.replace("checkpoint", raw("true"), sql`SELECT ${date(day)} AS last_processed_date`);
}

/** Never moves back, even if another run has gone further meanwhile. */
export function advanceCheckpoint(engine: Engine, day: Day): Promise<void> {
  const furthest = sql`greatest(CAST(max(last_processed_date) AS DATE), ${date(day)})`;
  return engine.replace(
    "checkpoint",
    raw("true"),
    sql`SELECT ${furthest} AS last_processed_date FROM ${table("checkpoint")}`,
  );
}

/** Records the range, merged with every stored one that it touches. */
export function recordComputed(engine: Engine, { from, to }: DayRange): Promise<void> {
  const touching = sql`first_day <= ${date(to)} + 1 AND last_day >= ${date(from)} - 1`;
  return engine.replace(
    "computed_range",
    touching,
    sql`SELECT least(min(first_day), ${date(from)}) AS first_day, greatest(max(last_day), ${date(to)}) AS last_day
      FROM ${table("computed_range")} WHERE ${touching}`,
  );
}
