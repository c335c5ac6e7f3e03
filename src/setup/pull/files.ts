// The Parquet files of one table. No two hold the same day, and each appears whole or not at all.
import { existsSync, readdirSync } from "node:fs";
import { mkdir, open, rename, rm } from "node:fs/promises";
import { basename, join as joinPath } from "node:path";
import type { Chunks } from "../../base/files/formats.js";
import { date, identifier, join, literal, raw, type Sql, scratch, sql, sqlFile } from "../../base/sql/sql.js";
import type { Day } from "../../base/values/day.js";
import type { Engine } from "../../data/engines/engine.js";
import { damaged, pathList, readingFault } from "../../data/sources/files/file.js";
import { headersOfTag, isQueryTag, nameInFile } from "../../data/sources/flat-keys.js";
import type { SourceColumn, SourceSpec } from "../../data/sources/source.js";
import { parquetType, spool } from "../../publish/export/parquet.js";
import type { Plan } from "./plans.js";
import { dayOfRow } from "./scans.js";

export interface Writer {
  readonly engine: Engine;
  /** Hidden from the reader, and on the same disk as the files, so that a rename is one step. */
  readonly workFolder: string;
}

/** What stayed in a file although the source has lost it. */
export interface Kept {
  readonly days: readonly Day[];
  /** The columns that those rows were pulled without. */
  readonly lacking: readonly string[];
}

/** A query tag that a file may be without. */
export const isLabel = ({ isExactKey, required }: SourceColumn): boolean => Boolean(isExactKey) && !required;

const NO_ROWS = "part-0-empty.parquet";

export class TableFiles {
  constructor(
    private readonly writer: Writer,
    private readonly folder: string,
    private readonly spec: SourceSpec,
    private readonly plan: Plan,
    /** The query tags that the source has no column for. */
    readonly absent: readonly SourceColumn[] = [],
  ) {}

  /** Named like Spark's parts, which the reader takes for one export that no row limit has cut. */
  pathOf(day: Day): string {
    const period = { day, month: day.slice(0, 7), all: "0-all" }[this.plan.file];
    return joinPath(this.folder, `part-${period}.parquet`);
  }

  paths(): string[] {
    const names = existsSync(this.folder) ? readdirSync(this.folder) : [];
    return names
      .filter((name) => /^part-.*\.parquet$/.test(name) && name !== NO_ROWS)
      .map((name) => joinPath(this.folder, name));
  }

  /** Hides a file from the reader if its rows cannot all be read, and gives its new path. */
  async setAsideIfDamaged(path: string): Promise<string | undefined> {
    try {
      await this.writer.engine.query(
        sql`SELECT max(hash(COLUMNS(*))) FROM read_parquet(${pathList([path])}, hive_partitioning = false)`,
      );
      return undefined;
    } catch (error) {
      if (readingFault(error) === undefined) throw error;
    }
    const aside = joinPath(this.folder, `.${basename(path)}.damaged`);
    await rename(path, aside);
    return aside;
  }

  /** Takes in the rows that the next calls of `replace` draw on, and counts them by day. */
  async receive(chunks: Chunks): Promise<Map<string, number>> {
    const { engine, workFolder } = this.writer;
    const lines = joinPath(workFolder, "rows.jsonl");
    const rows = await spool(lines, this.spec.columns, chunks);
    await engine.stage("fetched", this.withDay(rows));
    await rm(lines);
    const counts = await engine.query<{ day: string; row_count: string }>(
      sql`SELECT CAST(pull_day AS STRING) AS day, count(*) AS row_count FROM ${scratch("fetched")} GROUP BY 1`,
    );
    return new Map(counts.map(({ day, row_count }) => [day, Number(row_count)]));
  }

  /** Replaces some days of one file. A protected day that has lost rows is only added to. */
  async replace(days: readonly [Day, ...Day[]], isProtected: (day: Day) => boolean): Promise<Kept> {
    const { engine } = this.writer;
    const path = this.pathOf(days[0]);
    const replaced = sql`pull_day IN (${join(days.map(date))})`;
    const fetched = sql`SELECT * FROM ${scratch("fetched")} WHERE ${replaced}`;
    if (!existsSync(path)) {
      await this.write(path, fetched, this.absent);
      return { days: [], lacking: [] };
    }
    const lacking = await this.stageHeld(path);
    const bindings = { ...this.identity(), replaced, fetched, time: identifier(this.spec.timeColumn) };
    await engine.stage(
      "poorer_days",
      sqlFile("setup/pull/poorer_days", {
        ...bindings,
        protected_days: join([raw("NULL"), ...days.filter(isProtected).map(date)]),
      }),
    );
    const kept = await engine.query<{ day: Day }>(
      sql`SELECT CAST(pull_day AS STRING) AS day FROM ${scratch("poorer_days")} ORDER BY 1`,
    );
    const isGone =
      kept.length > 0 && !(await engine.query(sql`SELECT 1 AS found FROM (${fetched}) LIMIT 1`)).length;
    const unknown = lacking.filter((column) => isGone || this.absent.includes(column));
    await this.write(path, sqlFile("setup/pull/merge", bindings), unknown);
    return {
      days: kept.map(({ day }) => day),
      lacking: kept.length ? lacking.filter(({ required }) => required).map(nameInFile) : [],
    };
  }

  /** A required table without rows gets a file of none, since `run` would take it for missing. Says whether. */
  async markIfEmpty(): Promise<boolean> {
    const path = joinPath(this.folder, NO_ROWS);
    const names = existsSync(this.folder) ? readdirSync(this.folder) : [];
    const isEmpty = !names.some((name) => name.startsWith("part-") && name !== NO_ROWS);
    if (!isEmpty) await rm(path, { force: true });
    else if (this.spec.required) {
      await this.receive([]);
      await this.write(path, sql`SELECT * FROM ${scratch("fetched")}`, this.absent, true);
    }
    return isEmpty;
  }

  private withDay(rows: Sql): Sql {
    return sql`SELECT *, ${dayOfRow(this.spec, this.plan)} AS pull_day FROM (${rows})`;
  }

  private identity(): Record<"id" | "key" | "kind", Sql> {
    const column = (name: string | undefined): Sql =>
      name && this.spec.columns.some((one) => one.name === name)
        ? identifier(name)
        : raw("CAST(NULL AS STRING)");
    const { key, kind } = this.plan;
    return { id: column(key[0]), key: sql`to_json(row(${join(key.map(column))}))`, kind: column(kind) };
  }

  /** Stages a file's rows in today's columns, and gives those that it lacks. */
  private async stageHeld(path: string): Promise<SourceColumn[]> {
    const { engine } = this.writer;
    const file = sql`read_parquet(${pathList([path])}, hive_partitioning = false)`;
    try {
      const described = await engine.query<{ name: string }>(
        sql`SELECT column_name AS name FROM (DESCRIBE SELECT * FROM ${file})`,
      );
      const names = described.map(({ name }) => name);
      // Earlier releases wrote a shared identity's tag under a looser name.
      const heldAs = (column: SourceColumn): string | undefined =>
        isQueryTag(column)
          ? headersOfTag(column, this.spec.columns, names)[0]
          : names.find((name) => name === nameInFile(column));
      const columns = this.spec.columns.map((column) => {
        const name = heldAs(column);
        return sql`CAST(${name ? identifier(name) : raw("NULL")} AS ${parquetType(column)}) AS ${identifier(column.name)}`;
      });
      await engine.stage("held", this.withDay(sql`SELECT ${join(columns)} FROM ${file}`));
      return this.spec.columns.filter((column) => !heldAs(column));
    } catch (error) {
      const reason = readingFault(error);
      throw reason === undefined ? error : damaged(path, reason);
    }
  }

  /** A tag that is `unknown` gets no column, so that a run can tell that from statements without it. */
  private async write(
    path: string,
    rows: Sql,
    unknown: readonly SourceColumn[],
    evenIfEmpty = false,
  ): Promise<void> {
    const { engine, workFolder } = this.writer;
    const draft = joinPath(workFolder, "draft.parquet");
    const columns = this.spec.columns
      .filter((column) => !(isLabel(column) && unknown.includes(column)))
      .map((column) => sql`${identifier(column.name)} AS ${identifier(nameInFile(column))}`);
    const [written] = await engine.query(sql`
      COPY (SELECT ${join(columns)} FROM (${rows}\n) ORDER BY ${identifier(this.spec.timeColumn)})
      TO ${literal(draft)} (FORMAT parquet)`);
    if (written?.Count === "0" && !evenIfEmpty) return rm(path, { force: true });
    const file = await open(draft, "r+");
    await file.sync().finally(() => file.close());
    await mkdir(this.folder, { recursive: true });
    await rename(draft, path);
  }
}
