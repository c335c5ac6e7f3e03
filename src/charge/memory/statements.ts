// History is too large to keep. Its fingerprints are enough to tell what an export adds, and what it lacks.
import { dayBounds, spanOf } from "../../base/sql/bounds.js";
import { type Bindings, join, literal, numeric, scratch, sql, sqlFile, value } from "../../base/sql/sql.js";
import { type Day, type DayRange, daysOf, earlier, holds, later } from "../../base/values/day.js";
import { groupsOf } from "../../base/values/grouping.js";
import type { SourceFile } from "../../data/sources/source.js";
import type { Inputs } from "../allocation/inputs.js";
import { didWork } from "../allocation/metrics.js";
import { defineStatements } from "../allocation/statements.js";
import { loadKeys, WAREHOUSE_DAY_COLUMNS, type WarehouseDay } from "../allocation/warehouse-day.js";
import { type Memory, type MemoryTable, seen } from "./memory.js";

/** How far outside a day a statement can still bear on it, as by keeping its warehouse awake. */
const REACH_HOURS = 2;

const STATEMENTS: MemoryTable = {
  name: "statements",
  description:
    "A fingerprint of each statement that exports have held, by the warehouse-days that it bears on.",
  columns: [
    ...WAREHOUSE_DAY_COLUMNS,
    { name: "is_own", type: "BOOLEAN" },
    { name: "fingerprints", type: "BIGINT[]" },
  ],
};

const FILES: MemoryTable = {
  name: "files",
  description: "The files of history that the last run read, and the hash function that it used.",
  columns: [{ name: "stamp", type: "STRING" }],
};

const CLEAN_DAYS: MemoryTable = {
  name: "clean_days",
  description: "The days on which those files hold no copy of a statement, and no reversed or missing time.",
  columns: [{ name: "day", type: "DATE" }],
};

/** DuckDB may change its hash function, and fingerprints made with another mean nothing. */
const HASH_STAMP = sql`'hash ' || hash('statement', CAST(1 AS BIGINT))`;

/** How a warehouse-day's history in the sources stands against all that has been delivered for it. */
export interface HistoryChange {
  /** It has a statement that is new, or that has since ended. */
  readonly gains: boolean;
  /** It lacks one. */
  readonly loses: boolean;
  /** The same, counting also the detail of each copy, and the statements around the day's edges. */
  readonly isFuller: boolean;
  readonly isPoorer: boolean;
}

/** Where nothing is remembered, only `count` says anything. */
export type Compared = WarehouseDay & { readonly count: number; readonly change?: HistoryChange };

/** Of the files that no run has read. */
interface NewFiles {
  /** The first and last day that each bears on. */
  readonly spans: readonly DayRange[];
  /** Whether they are all of history, and have no reversed or missing time to search for. */
  readonly vouchForTimes: boolean;
}

async function newFilesOf(inputs: Inputs, stamps: ReadonlySet<unknown>): Promise<NewFiles> {
  const { engine, sources, historyFiles = [] } = inputs;
  // One file under two names is new too, since it doubles its statements.
  const fresh = groupsOf(historyFiles, ({ stamp }) => stamp)
    .filter((same) => same.length > 1 || !stamps.has(same[0].stamp))
    .flatMap((same) => same.map(({ name }) => literal(name)));
  if (fresh.length === 0) return { spans: [], vouchForTimes: false };
  const areAll = fresh.length === historyFiles.length;
  const is_new = areAll ? sql`true` : sql`source_file IN (${join(fresh)})`;
  const spans = await engine.query<Record<keyof DayRange, Day> & { has_sound_times: string }>(
    sqlFile("charge/memory/days_in_files", { ...sources, is_new, reach_hours: numeric(REACH_HOURS) }),
  );
  return { spans, vouchForTimes: areAll && spans.every((file) => file.has_sound_times === "true") };
}

export class StatementMemory {
  private constructor(
    private readonly inputs: Inputs,
    private readonly memory: Memory,
    private readonly newFiles: NewFiles,
    /** The days whose history has no copies and no odd times, which saves a batch looking for them. */
    readonly cleanDays: Set<Day>,
    private isValid: boolean,
  ) {}

  static async open(inputs: Inputs, memory: Memory): Promise<StatementMemory> {
    const { engine } = inputs;
    const rows = await engine.query(
      sql`SELECT stamp, stamp = ${HASH_STAMP} AS fits FROM ${memory.read(FILES)}`,
    );
    const isValid = rows.some(({ fits }) => fits === "true");
    const newFiles = await newFilesOf(inputs, new Set(isValid ? rows.map(({ stamp }) => stamp) : []));
    const clean = await engine.query<{ day: Day }>(
      sql`SELECT CAST(day AS STRING) AS day FROM ${memory.read(CLEAN_DAYS)}`,
    );
    const untouched = clean
      .map(({ day }) => day)
      .filter((day) => !newFiles.spans.some((span) => holds(span, day)));
    return new StatementMemory(inputs, memory, newFiles, new Set(untouched), isValid);
  }

  /** The days on which the files that no run has read have a statement, or are near one. */
  daysInNewFiles(within: DayRange): Day[] {
    return this.newFiles.spans.flatMap(({ from, to }) =>
      daysOf({ from: later(from, within.from), to: earlier(to, within.to) }),
    );
  }

  /** Begins a run that will `remember`. It belongs in one transaction with the run's notes. */
  async prepare(): Promise<void> {
    const { engine, historyFiles = [] } = this.inputs;
    for (const table of [STATEMENTS, FILES, CLEAN_DAYS]) await this.memory.prepare(table);
    if (!this.isValid) await engine.execute(sql`DELETE FROM ${seen(STATEMENTS)}`);
    this.isValid = true;
    await engine.load(
      "stamps",
      [{ name: "stamp", type: "STRING" }],
      historyFiles.map(({ stamp }: SourceFile) => ({ stamp })),
    );
    await engine.execute(sql`
      DELETE FROM ${seen(FILES)};
      INSERT INTO ${seen(FILES)} SELECT stamp FROM ${scratch("stamps")} UNION ALL SELECT ${HASH_STAMP}`);
  }

  /** Ends what `prepare` began. */
  async rememberCleanDays(): Promise<void> {
    const days = value(JSON.stringify([...this.cleanDays]));
    await this.inputs.engine.execute(sql`DELETE FROM ${seen(CLEAN_DAYS)}`);
    await this.inputs.engine.execute(
      sql`INSERT INTO ${seen(CLEAN_DAYS)} SELECT unnest(from_json(${days}, '["DATE"]'))`,
    );
  }

  /** Stages `statement_hours`, and gives the warehouse-days of the range whose history is not the remembered one. */
  async compare(range: DayRange, tables: Bindings, remember: boolean): Promise<Compared[]> {
    const { engine, metrics } = this.inputs;
    const span = spanOf(range);
    const reach = REACH_HOURS * 3_600_000;
    const window = { since: span.since - reach, until: span.until + reach };
    await defineStatements(this.inputs, window, metrics, this.newFiles.vouchForTimes);
    const known = sql`(SELECT * FROM ${this.memory.read(STATEMENTS)} WHERE ${this.isValid ? sql`true` : sql`false`})`;
    const bindings = { ...tables, ...dayBounds(range), reach_hours: numeric(REACH_HOURS), seen: known };
    await engine.stage(
      "statement_hours",
      sqlFile("charge/memory/statement_hours", { did_work: didWork(metrics) }),
    );
    await engine.define("fingerprints", sqlFile("charge/memory/fingerprints", bindings));
    await engine.stage("changed_statements", sqlFile("charge/memory/changed_statements", bindings));
    const rows = await engine.query<WarehouseDay & Record<string, string>>(
      sqlFile("charge/memory/history_changes"),
    );
    const unclean = await engine.query<{ day: Day }>(sqlFile("charge/memory/unclean_days", bindings));
    for (const day of daysOf(range)) this.cleanDays.add(day);
    for (const { day } of unclean) this.cleanDays.delete(day);
    if (remember)
      await engine.execute(
        sqlFile("charge/memory/remember_statements", { ...bindings, seen: seen(STATEMENTS) }),
      );
    return rows.map((row) => {
      const is = (flag: string): boolean => row[flag] === "true";
      const change = {
        gains: is("gains"),
        loses: is("loses"),
        isFuller: is("is_fuller"),
        isPoorer: is("is_poorer"),
      };
      return { ...row, count: Number(row.statement_count), change: is("is_remembered") ? change : undefined };
    });
  }

  /** For warehouse-days that were replaced by force. They are remembered anew when a run next looks at them. */
  async forget(days: readonly WarehouseDay[]): Promise<void> {
    if (days.length === 0) return;
    const { engine } = this.inputs;
    await loadKeys(engine, "forgotten", days);
    await engine.execute(sql`
      DELETE FROM ${seen(STATEMENTS)} WHERE (billing_date, account_id, workspace_id, warehouse_id) IN (
        SELECT billing_date, account_id, workspace_id, warehouse_id FROM ${scratch("forgotten")})`);
  }
}
