// System tables refuse a scan that is too broad, so every scan by date can fall back on smaller ranges.
import { dayBounds } from "../../base/sql/bounds.js";
import type { Row } from "../../base/sql/rows.js";
import { join, raw, type Sql, scratch, sql } from "../../base/sql/sql.js";
import { addDays, type DayRange, daysBetween } from "../../base/values/day.js";
import { failedAs } from "../../data/engines/databricks/failures.js";
import type { Engine } from "../../data/engines/engine.js";
import { readAll } from "../../data/engines/steps.js";

/** The results of `work` on the range, or on its halves and their halves where a source refuses it. */
export async function inSmallerRanges<T>(
  range: DayRange,
  work: (range: DayRange) => Promise<T>,
): Promise<T[]> {
  try {
    return [await work(range)];
  } catch (error) {
    if (!failedAs(error, "too-much") || range.from === range.to) throw error;
    const middle = addDays(range.from, Math.floor(daysBetween(range.from, range.to) / 2));
    const first = await inSmallerRanges({ from: range.from, to: middle }, work);
    return [...first, ...(await inSmallerRanges({ from: addDays(middle, 1), to: range.to }, work))];
  }
}

export const unionOf = (queries: readonly Sql[]): Sql =>
  join(
    queries.map((query) => sql`SELECT * FROM (\n${query}\n) AS part`),
    "\nUNION ALL\n",
  );

/** A query over some days, whose rows add up where the days are asked for in parts. */
export type Dated = readonly [range: DayRange, query: (range: DayRange) => Sql | undefined];

/** As `readAll`. Where a source refuses, each query is asked alone, and the dated ones in parts. */
export async function scanAll<T extends Record<string, Row>>(
  engine: Engine,
  named: { readonly [K in keyof T]: Sql | Dated | undefined },
): Promise<{ [K in keyof T]: T[K][] }> {
  const asked: [string, Sql | Dated | undefined][] = Object.entries(named);
  const whole = (read?: Sql | Dated): Sql | undefined =>
    read && !("parts" in read) ? read[1](read[0]) : read;
  const ask = async (query?: Sql): Promise<Row[]> => (query ? engine.query(query) : []);
  let answers: Record<string, Row[]> = {};
  try {
    answers = await readAll(engine, Object.fromEntries(asked.map(([name, read]) => [name, whole(read)])));
  } catch (error) {
    if (!failedAs(error, "too-much")) throw error;
    for (const [name, read] of asked) {
      const isDated = read && !("parts" in read);
      answers[name] = isDated
        ? (await inSmallerRanges(read[0], (part) => ask(read[1](part)))).flat()
        : await ask(read);
    }
  }
  return answers as { [K in keyof T]: T[K][] };
}

/** Stages the rows of all the ranges as `name`: in one statement if the source allows it. */
export async function stageRanges(
  engine: Engine,
  name: string,
  ranges: readonly DayRange[],
  rowsOf: (range: DayRange) => Sql,
): Promise<void> {
  try {
    return await engine.stage(name, unionOf(ranges.map(rowsOf)));
  } catch (error) {
    if (!failedAs(error, "too-much")) throw error;
  }
  const parts: Sql[] = [];
  const stagePart = async (range: DayRange): Promise<void> => {
    await engine.stage(`${name}_${parts.length}`, rowsOf(range));
    parts.push(sql`SELECT * FROM ${scratch(`${name}_${parts.length}`)}`);
  };
  for (const range of ranges) await inSmallerRanges(range, stagePart);
  await engine.define(name, unionOf(parts));
}

export function within(day: Sql, ranges: readonly DayRange[]): Sql {
  const tests = ranges.map(dayBounds).map(({ from, to }) => sql`${day} BETWEEN ${from} AND ${to}`);
  return sql`(${join([raw("false"), ...tests], " OR ")})`;
}
