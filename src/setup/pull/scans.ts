// The queries that a pull sends. Each is bounded in time, and is cut shorter where it is refused as too broad.
import { OperationError } from "../../base/errors.js";
import { DAY_MS, dayOfMs, type Span, spanOf } from "../../base/sql/bounds.js";
import type { Row } from "../../base/sql/rows.js";
import {
  date,
  identifier,
  join,
  numeric,
  raw,
  type Sql,
  sql,
  sqlFile,
  timestamp,
} from "../../base/sql/sql.js";
import { type Day, type DayRange, later, timeOfMs } from "../../base/values/day.js";
import { byText, groupsOf } from "../../base/values/grouping.js";
import { marksOf, tallyOf } from "../../charge/intake/ledger.js";
import { failedAs } from "../../data/engines/databricks/failures.js";
import type { Engine } from "../../data/engines/engine.js";
import type { SourceSpec } from "../../data/sources/source.js";
import { isAccountWide } from "../../data/sources/specs.js";
import type { Tally } from "./days.js";
import type { Plan } from "./plans.js";

/** The day on which a row reached the source. It is NULL in a table that does not say. */
export const INGESTED = "ingestion_date";
const HOUR_MS = 3_600_000;

/** One source in one workspace. */
export interface RemoteTable {
  readonly engine: Pick<Engine, "query" | "stream">;
  readonly spec: SourceSpec;
  readonly plan: Plan;
  /** Has the spec's columns, and INGESTED. */
  readonly relation: Sql;
}

export const dayOfRow = ({ timeColumn }: SourceSpec, { otherTime = timeColumn }: Plan): Sql =>
  sql`CAST(coalesce(${identifier(timeColumn)}, ${identifier(otherTime)}) AS DATE)`;

export class Scans {
  /** The longest span that is still worth asking for. */
  private longestMs = Number.POSITIVE_INFINITY;
  private readonly byDate: boolean;

  constructor(private readonly table: RemoteTable) {
    this.byDate = table.spec.columns.some(
      ({ name, type }) => name === table.spec.timeColumn && type === "DATE",
    );
  }

  /** The days of the range that have rows, and the latest day on which any of them arrived. */
  async tally(range: DayRange): Promise<{ tallies: Tally[]; ingested: Day | undefined }> {
    const cells = this.table.spec.columns.map(
      ({ name }) => sql`coalesce(CAST(${identifier(name)} AS STRING), '')`,
    );
    const { spec, plan } = this.table;
    const marks = (rows: Sql): Sql =>
      marksOf(spec.name, range, {
        // Only the day is kept apart.
        rows: sql`SELECT CAST(NULL AS STRING) AS account_id, CAST(NULL AS STRING) AS workspace_id, ingestion_date,
          CAST(unix_date(${dayOfRow(spec, plan)}) AS BIGINT) AS day_number, xxhash64(concat_ws('|', ${join(cells)})) AS hashed
          FROM (${rows}) AS wanted`,
        last_ms: sql`day_number * ${numeric(DAY_MS)}`,
        reach_ms: numeric(0),
        digest: raw("CAST(hashed AS DECIMAL(28,0))"),
        ingested: raw(INGESTED),
      });
    const pieces = await this.all<{ day: Day; row_count: string; digest: string; ingested: Day | null }>(
      range,
      (rows) => sql`SELECT * FROM (${tallyOf([marks(rows)])}\n) AS tallies`,
    );
    const tallies = groupsOf(pieces, ({ day }) => day).map((parts) => {
      const rows = parts.reduce((total, part) => total + Number(part.row_count), 0);
      // No row reaches another day here, so the last part of a digest is that of the day's own rows.
      const digest = parts.reduce((total, part) => total + BigInt(part.digest.split(":").at(-1) ?? 0), 0n);
      return { day: parts[0].day, rows, mark: `${rows}:${digest}` };
    });
    const arrivals = pieces.flatMap(({ ingested }) => ingested ?? []);
    return {
      tallies: tallies.sort((a, b) => byText(a.day, b.day)),
      ingested: arrivals.length ? arrivals.reduce(later) : undefined,
    };
  }

  async correctedDays(range: DayRange, since: Day): Promise<Day[]> {
    const day = dayOfRow(this.table.spec, this.table.plan);
    const ask = (rows: Sql): Sql =>
      sqlFile("charge/intake/corrected_days", { rows, day, since: date(since) });
    return (await this.all<{ day: Day }>(range, ask)).map((row) => row.day);
  }

  rows(range: DayRange): AsyncIterable<Row[]> {
    const asText = this.table.spec.columns.map(
      ({ name }) => sql`CAST(${identifier(name)} AS STRING) AS ${identifier(name)}`,
    );
    return this.inPieces(range, (rows) =>
      this.table.engine.stream(sql`SELECT ${join(asText)} FROM (${rows}) AS wanted`),
    );
  }

  private async all<R extends Row>(range: DayRange, query: (rows: Sql) => Sql): Promise<R[]> {
    const { engine } = this.table;
    const found: R[] = [];
    const ask = async function* (rows: Sql): AsyncIterable<R[]> {
      yield await engine.query<R>(query(rows));
    };
    for await (const chunk of this.inPieces(range, ask)) found.push(...chunk);
    return found;
  }

  /** Two scans where there are two times: with an OR, neither could skip files. */
  private within({ since, until }: Span): Sql {
    const { spec, plan, relation } = this.table;
    const bound = (ms: number): Sql => (this.byDate ? date(dayOfMs(ms)) : timestamp(timeOfMs(ms)));
    const filled =
      plan.filled && !isAccountWide(spec) ? sql` AND ${identifier(plan.filled)} IS NOT NULL` : raw("");
    const by = (time: Sql): Sql =>
      sql`SELECT * FROM ${relation} AS source_rows WHERE ${time} >= ${bound(since)} AND ${time} < ${bound(until)}${filled}`;
    const time = identifier(spec.timeColumn);
    if (!plan.otherTime) return by(time);
    return sql`${by(time)}\nUNION ALL\n${by(identifier(plan.otherTime))} AND ${time} IS NULL`;
  }

  private async *inPieces<R>(range: DayRange, ask: (rows: Sql) => AsyncIterable<R[]>): AsyncIterable<R[]> {
    const whole = spanOf(range);
    for (let { since } = whole; since < whole.until; ) {
      const span = { since, until: Math.min(since + this.longestMs, whole.until) };
      let begun = false;
      try {
        for await (const chunk of ask(this.within(span))) {
          begun = true;
          yield chunk;
        }
        since = span.until;
      } catch (error) {
        if (begun || !failedAs(error, "too-much")) throw error;
        this.longestMs = this.halve(span, error.message);
      }
    }
  }

  private halve({ since, until }: Span, answer: string): number {
    const unit = this.byDate || until - since > DAY_MS ? DAY_MS : HOUR_MS;
    if (until - since > unit) return Math.ceil((until - since) / unit / 2) * unit;
    const { name, table } = this.table.spec;
    throw new OperationError(
      `${table} will not give even one ${this.byDate ? "day" : "hour"} of ${dayOfMs(since)}. Name a copy of it in sources.${name}. ${answer}`,
    );
  }
}
