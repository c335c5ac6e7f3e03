// The list of files that runs have taken in, with their days. By it a run opens only what is new or needed.
import { dirname, relative } from "node:path";
import { VERSION } from "../../base/assets.js";
import { DAY_MS, dayBounds } from "../../base/sql/bounds.js";
import { identifier, join, literal, numeric, type Sql, scratch, sql, sqlFile } from "../../base/sql/sql.js";
import { addDays, type Day, type DayRange, daysBetween, FIRST_DAY } from "../../base/values/day.js";
import { groupBy } from "../../base/values/grouping.js";
import type { Session } from "../../data/session.js";
import type { Labels } from "../../data/settings/rules.js";
import { isSparkPart, pathList } from "../../data/sources/files/file.js";
import type { SourceFile, SourceName, SourceSpec, Sources } from "../../data/sources/source.js";
import {
  type HistoryNeeds,
  historyNeeds,
  labelColumn,
  labelsOf,
  sourceSpecs,
} from "../../data/sources/specs.js";
import { type Inputs, inScope, openSpecs, specOf } from "../allocation/inputs.js";
import { DATED, readingOf } from "./ledger.js";
import { Memory, type MemoryTable, seen } from "./memory.js";

export const FILES = {
  name: "files",
  description:
    "The files that runs have taken in, with the days that they bear on, and the hash function in use.",
  columns: [
    { name: "stamp", type: "STRING" },
    { name: "source", type: "STRING" },
    { name: "first_day", type: "DATE" },
    { name: "last_day", type: "DATE" },
    { name: "row_count", type: "BIGINT" },
  ],
} as const satisfies MemoryTable;

/** A source in a file. It has days where the source is dated and the file has rows. */
type Listed = {
  readonly stamp: string;
  readonly source: SourceName;
  readonly row_count: string | null;
} & Readonly<Record<"first_day" | "last_day", Day | null>>;

type FileSpan = Omit<Listed, "stamp"> & { readonly source_file: string };

const spanIn = ({ first_day, last_day }: Listed): DayRange[] =>
  first_day && last_day && first_day <= last_day ? [{ from: first_day, to: last_day }] : [];
const touches = (file: Listed, range: DayRange): boolean =>
  spanIn(file).some(({ from, to }) => from <= range.to && range.from <= to);

/** A cloud's export is judged by all its parts together, and so are the JSON parts of one Spark job. */
const mayStayClosed = (path: string, { source }: Listed): boolean =>
  source in DATED && source !== "cloud_cost" && (!isSparkPart({ path }) || path.endsWith(".parquet"));

/** The sources of a run. Tables are opened whole, and files as far as they are needed. */
export class Exports {
  /** Each file that is in the folder now. */
  private listed: Listed[] = [];
  private fresh: Listed[] = [];
  private readonly closed = new Set<string>();
  private readonly specs: readonly SourceSpec[];
  private readonly reading: string;
  private opened!: Inputs;
  private readonly needs: HistoryNeeds;
  /** The stamp of each open file of history, with the keys of the query tags that it has no column for. */
  private readonly lacking = new Map<string, string[]>();

  private constructor(
    private readonly session: Session,
    labels: Labels,
  ) {
    this.needs = { ...historyNeeds([session.settings.allocation]), ...labels };
    this.specs = sourceSpecs(session.settings, this.needs);
    this.reading = readingOf(VERSION, this.specs);
  }

  /** With `byList`, the store must have been opened, though it need not exist. */
  static async open(
    session: Session,
    byList: boolean,
    labels: Labels = labelsOf(session.settings),
  ): Promise<Exports> {
    const exports = new Exports(session, labels);
    await exports.openNew(byList && !session.engine.catalog ? await readList(session) : []);
    return exports;
  }

  /** As far as they are open. */
  get inputs(): Inputs {
    return inScope(this.session, this.opened);
  }

  /** Opens the files that bear on the ranges. */
  async reach(ranges: readonly DayRange[]): Promise<void> {
    const needed = this.listed.filter(
      (file) => this.closed.has(file.stamp) && ranges.some((range) => touches(file, range)),
    );
    if (needed.length === 0) return;
    const stamps = new Set(needed.map(({ stamp }) => stamp));
    for (const stamp of stamps) this.closed.delete(stamp);
    const more = await openSpecs(
      { ...this.session, progress: () => {}, opens: (file) => stamps.has(this.stampOf(file)) },
      this.specs.map((spec) => ({ ...spec, required: false })),
    );
    this.noteLacking(more);
    const { sources } = this.opened;
    const joined = more.found.map((name) => [
      name,
      sql`(FROM ${sources[name]} UNION ALL FROM ${more.sources[name]})`,
    ]);
    this.opened = { ...this.opened, sources: { ...sources, ...Object.fromEntries(joined) } };
  }

  /** The days that the new files of a source bear on. */
  newDays(source: SourceName): DayRange[] {
    return this.fresh.filter((file) => file.source === source).flatMap(spanIn);
  }

  /** The keys of the query tags that nothing open of a day's history has a column for. */
  absentOn(day: Day): string[] {
    const own = this.listed.filter(
      (file) => file.source === "history" && touches(file, { from: day, to: day }),
    );
    const all = (this.opened.files ? own.map(({ stamp }) => stamp) : [""]).flatMap((stamp) =>
      this.lacking.has(stamp) ? [this.lacking.get(stamp)] : [],
    );
    return all[0]?.filter((key) => all.every((keys) => keys?.includes(key))) ?? [];
  }

  /** About how many rows of a source a day of the range has. */
  rowsPerDay(source: SourceName, range: DayRange): number {
    const files = this.listed.filter((file) => file.source === source && touches(file, range));
    const days = files
      .flatMap(spanIn)
      .flatMap(({ from, to }) => [from, to])
      .sort();
    const rows = files.reduce((sum, { row_count }) => sum + Number(row_count), 0);
    return rows && rows / (daysBetween(days[0] as Day, days.at(-1) as Day) + 1);
  }

  /** Call it once all that the new files hold is in the store. */
  async remember(memory: Memory): Promise<void> {
    const { engine } = this.session;
    await memory.prepare(FILES);
    await engine.load("listed", FILES.columns, this.listed);
    await engine.execute(sql`
      DELETE FROM ${seen(FILES)} WHERE stamp NOT LIKE 'hash %' AND stamp NOT IN (SELECT stamp FROM ${scratch("listed")});
      INSERT INTO ${seen(FILES)} FROM ${scratch("listed")} ANTI JOIN ${seen(FILES)} USING (stamp);
      DROP TABLE IF EXISTS store.seen.clean_days`);
  }

  private noteLacking({ files, lacks }: Pick<Sources, "files" | "lacks">): void {
    const keys = (name: string): string[] =>
      (this.needs.queryTags ?? []).filter((_, n) => lacks?.("history", name, labelColumn(n)));
    if (!files) this.lacking.set("", keys(""));
    for (const file of files ?? [])
      if (file.source === "history") this.lacking.set(this.stampOf(file), keys(file.name));
  }

  /** Under other settings, or in another version, every file is new. */
  private stampOf({ name, stamp }: SourceFile): string {
    return `${this.reading} ${relative(this.session.settings.source, name)} ${stamp}`;
  }

  private async openNew(list: readonly Listed[]): Promise<void> {
    const known = groupBy(list, ({ stamp }) => stamp);
    const opens = (file: SourceFile): boolean => {
      const parts = known.get(this.stampOf(file));
      this.listed.push(...(parts ?? []));
      if (!parts?.every((part) => mayStayClosed(file.name, part))) return true;
      this.closed.add(parts[0].stamp);
      return false;
    };
    const isListed = (name: SourceName): boolean => this.listed.some(({ source }) => source === name);
    const opened = await openSpecs({ ...this.session, opens, hasClosed: isListed }, this.specs);
    const found = this.specs
      .map(({ name }) => name)
      .filter((name) => opened.found.includes(name) || isListed(name));
    this.opened = { ...this.needs, ...opened, found };
    this.noteLacking(opened);
    this.fresh = await this.withDays((opened.files ?? []).filter((file) => !known.has(this.stampOf(file))));
    this.listed = [...this.listed, ...this.fresh];
    // A delivery that is removed may leave its days to another.
    const stamps = new Set(this.listed.map(({ stamp }) => stamp));
    this.fresh.push(...list.filter(({ source, stamp }) => source === "cloud_cost" && !stamps.has(stamp)));
  }

  /** Parquet's footers say it at once. Other files are read for it. */
  private async spansOf(source: SourceName, names: readonly string[]): Promise<FileSpan[]> {
    const { engine, today } = this.session;
    const last = specOf(this.opened, source).timeColumn;
    const columns = source === "history" ? ["start_time", last] : [last];
    const ask = (times: Sql): Promise<FileSpan[]> =>
      engine.query(
        sqlFile("charge/intake/file_spans", {
          ...dayBounds({ from: FIRST_DAY, to: addDays(today, 366) }),
          source: literal(source),
          times,
          reach_ms: numeric(source === "commands" ? DAY_MS : (DATED[source] ?? 0)),
        }),
      );
    if (source !== "cloud_cost" && names.every((name) => name.endsWith(".parquet"))) {
      const bindings = {
        files: pathList(names),
        columns: join(columns.map(literal)),
        column_count: numeric(columns.length),
      };
      const spans = await ask(sqlFile("charge/intake/footer_times", bindings));
      if (spans.length === names.length) return spans;
    }
    const rows = this.opened.sources[source];
    const bindings = {
      // The parts of a cloud's export have lost their own names.
      rows: source === "cloud_cost" ? sql`(SELECT usage_date, '' AS source_file FROM ${rows})` : rows,
      first: identifier(columns[0] ?? last),
      last: identifier(last),
    };
    return ask(sqlFile("charge/intake/row_times", bindings));
  }

  private async withDays(files: NonNullable<Inputs["files"]>): Promise<Listed[]> {
    const spans = new Map<string, FileSpan>();
    for (const [source, own] of groupBy(files, (file) => file.source)) {
      const names = own.map(({ name }) => name);
      for (const span of source in DATED ? await this.spansOf(source, names) : [])
        spans.set(`${source} ${span.source_file}`, span);
    }
    return files.map((file) => ({
      ...(spans.get(`${file.source} ${file.name}`) ??
        spans.get(`${file.source} ${dirname(file.name)}`) ??
        spans.get(`${file.source} `) ??
        NO_DAYS),
      source: file.source,
      stamp: this.stampOf(file),
    }));
  }
}

const NO_DAYS = { first_day: null, last_day: null, row_count: null };

async function readList({ engine }: Session): Promise<Listed[]> {
  return engine.query<Listed>(sql`
    SELECT stamp, source, CAST(first_day AS STRING) AS first_day, CAST(last_day AS STRING) AS last_day, row_count
    FROM ${(await Memory.open(engine)).read(FILES)} WHERE source IS NOT NULL`);
}
