// What has changed? Holds the sources against the ledger, on the days where something may have.
import { dayBounds, spanOf, timeBounds } from "../../base/sql/bounds.js";
import type { Row } from "../../base/sql/rows.js";
import { type Bindings, date, raw, type Sql, sql, sqlFile } from "../../base/sql/sql.js";
import {
  addDays,
  type Day,
  type DayRange,
  daysOf,
  earlier,
  FIRST_DAY,
  joinRanges,
  LAST_DAY,
  later,
  overlap,
  rangesOf,
} from "../../base/values/day.js";
import { groupBy } from "../../base/values/grouping.js";
import type { SourceName } from "../../data/sources/source.js";
import { isCharged } from "../allocation/bill-id.js";
import { currenciesOf, currencyAmong, pricedUntil } from "../allocation/bills.js";
import { type Dated, scanAll, within } from "../allocation/scans.js";
import type { Exports } from "./files.js";
import { type Change, changesIn, DATED, hasRows, sourceMarks } from "./ledger.js";
import type { Memory } from "./memory.js";
import {
  type BillSpan,
  type Forgetting,
  isContext,
  newContext,
  onBills,
  type Recalled,
  rememberContext,
  rememberedUsage,
  withMemory,
} from "./records.js";

/** A row may become visible some time after its ingestion_date. */
const INGESTION_SLACK_DAYS = 3;
/** How far from a record its copy under another date is looked for. */
const LINK_DAYS = 35;

/** Where a run wants to be told of changes. */
export interface Watch {
  readonly today: Day;
  /** The days whose bill may have been corrected. */
  readonly range: DayRange;
  /** The days on which every source is compared. */
  readonly always: readonly DayRange[];
  /** Further days on which history, and on which events, are. */
  readonly history: readonly DayRange[];
  readonly events: readonly DayRange[];
  /** Set where a table's usage is known up to an `ingestion_date`. */
  readonly ingested?: Day;
  /** The days with a bill so far. */
  readonly billed: readonly Day[];
  /** Whether a billed day's history is read in any case, so that its digest can wait for that. */
  readonly readsHistory: (day: Day) => boolean;
  /** Whether the ledger has been through a whole run. */
  readonly isFilled: boolean;
  readonly currency?: string;
  /** The one in the settings. Another may give a day the price that it lacks. */
  readonly namedCurrency?: string;
}

export interface Changes {
  readonly changed: readonly Change[];
  /** The days whose history has not been compared, since a run reads it in any case. */
  readonly unread: readonly Day[];
  /** Where context has come that earlier runs did not have. */
  readonly gained: readonly BillSpan[];
  /** The days on which new files have usage or history, changed or not. */
  readonly arrived: readonly DayRange[];
  /** Pairs of days that hold a usage record under one id. */
  readonly linked: readonly DayRange[];
  /** The last day with any usage, charged or not, and the last with history from today on. */
  readonly reached: readonly Pick<Change, "source" | "day">[];
  readonly currency: string;
  /** The last day on which the price list begins or ends a price. */
  readonly lastPriced: Day | null;
}

const daysChanged = (changed: readonly Change[], source: SourceName): DayRange[] =>
  rangesOf(changed.flatMap((change) => (change.source === source ? change.day : [])));

/** The sources together with what the store remembers of them. */
export class Intake {
  constructor(
    readonly exports: Exports,
    readonly memory: Memory | undefined,
    private readonly tables: Bindings,
    private readonly reading: {
      readonly accountDays?: readonly DayRange[];
      readonly forgetting?: Forgetting;
    },
  ) {}

  /** With all that bears on the ranges. */
  async inputsFor(...ranges: readonly DayRange[]): Promise<Recalled> {
    await this.exports.reach(ranges);
    const { inputs } = this.exports;
    const { accountDays = inputs.accountDays, forgetting } = this.reading;
    return withMemory({ ...inputs, accountDays }, this.memory, forgetting);
  }

  async findChanges(watch: Watch): Promise<Changes> {
    const { changed, corrected, ...found } = await this.lookFirst(watch);
    const inputs = await this.inputsFor();
    const fromTables: Partial<Record<SourceName, DayRange[]>> = {
      usage: corrected,
      cloud_cost: [watch.range],
    };
    const daysFor = (source: SourceName): DayRange[] => [
      ...watch.always,
      ...(source === "events" ? watch.events : []),
      ...(this.memory ? this.exports.newDays(source) : (fromTables[source] ?? [])),
    ];
    const dated = inputs.specs.map(({ name }) => name).filter((name) => name in DATED && name !== "history");
    changed.push(...(await this.compare(dated.map((source) => [source, joinRanges(daysFor(source))]))));

    const ofBills = changed.filter(
      (change) => ["usage", "cloud_cost"].includes(change.source) && hasRows(change),
    );
    const billed = new Set([...watch.billed, ...ofBills.map(({ day }) => day)]);
    // History before the first bill tells nothing, unless a file has it now and may not later.
    // That of a table is not scanned for today, which is still growing.
    const since = {
      from: [...billed].reduce(earlier, watch.today),
      to: this.memory ? LAST_DAY : addDays(watch.today, -1),
    };
    const wanted = [...watch.always, ...watch.history].flatMap((range) => overlap(range, since));
    const days = joinRanges([...wanted, ...this.exports.newDays("history")]).flatMap(daysOf);
    const fresh = new Set(ofBills.map(({ day }) => day));
    const unread = days.filter(
      (day) =>
        (billed.has(day) && watch.readsHistory(day)) || (this.memory && fresh.has(day) && day >= watch.today),
    );
    changed.push(
      ...(await this.compare([["history", rangesOf(days.filter((day) => !unread.includes(day)))]])),
    );
    return {
      changed,
      unread,
      gained: await this.gains(changed, watch),
      arrived: [...this.exports.newDays("usage"), ...this.exports.newDays("history")],
      linked: await this.links(changed),
      ...found,
    };
  }

  /** Ends a run that has dealt with the changes. */
  async remember(changed: readonly Change[]): Promise<void> {
    const { memory, reading } = this;
    if (!memory) return;
    const forgotten = [...(reading.forgetting?.wholly ?? []), ...(reading.forgetting?.whereBilled ?? [])];
    await rememberContext(await this.inputsFor(...forgotten), memory, (source) => [
      ...daysChanged(changed, source),
      ...forgotten,
    ]);
    await this.exports.remember(memory);
  }

  /** Prices and settings, which are compared whole, and what decides where else to look. */
  private async lookFirst(
    watch: Watch,
  ): Promise<
    Pick<Changes, "currency" | "reached" | "lastPriced"> & { changed: Change[]; corrected: DayRange[] }
  > {
    const { today, range, ingested } = watch;
    const inputs = await this.inputsFor();
    const ever = { from: FIRST_DAY, to: addDays(today, 366) };
    const undated = inputs.specs.flatMap(({ name: source }) =>
      source in DATED
        ? []
        : {
            source,
            range: ever,
            marks: sourceMarks(inputs, source, ever, source === "prices" ? watch.namedCurrency : ""),
          },
    );
    const corrections = (part: DayRange): Sql =>
      sqlFile("charge/intake/corrected_days", {
        rows: sql`SELECT * FROM ${inputs.sources.usage} AS source_rows WHERE ${within(raw("usage_date"), [part])} AND ${isCharged(inputs)}`,
        day: raw("usage_date"),
        since: date(addDays(ingested ?? today, -INGESTION_SLACK_DAYS)),
      });
    const reach = (part: DayRange): Sql =>
      sqlFile("charge/intake/reach", {
        ...inputs.sources,
        ...dayBounds(part),
        ...timeBounds(spanOf({ ...part, from: later(part.from, today) })),
      });
    const found = await scanAll<{
      changed: Change;
      corrected: { day: Day };
      currencies: Row;
      priced: { day: Day | null };
      reach: Record<"usage" | "history", Day | null>;
    }>(inputs.engine, {
      changed: changesIn(undated, this.tables),
      currencies: watch.currency ? undefined : currenciesOf(inputs, pricedUntil(range)),
      priced: sqlFile("charge/intake/last_priced", { ...inputs.sources, ...timeBounds(spanOf(ever)) }),
      corrected: !this.memory && ingested ? [range, corrections] : undefined,
      // With --today in the past, later rows show that the earlier days are complete.
      reach: [{ from: this.memory ? range.from : addDays(today, -7), to: ever.to }, reach],
    });
    const reached = (["usage", "history"] as const).flatMap((source) =>
      found.reach
        .flatMap((row) => row[source] ?? [])
        .sort()
        .slice(-1)
        .map((day) => ({ source, day })),
    );
    return {
      changed: found.changed,
      corrected: ingested
        ? rangesOf(
            found.corrected.map(({ day }) => day),
            3,
          )
        : [range],
      currency: watch.currency ?? currencyAmong(found.currencies),
      lastPriced: found.priced[0]?.day ?? null,
      reached,
    };
  }

  private async compare(wanted: readonly (readonly [SourceName, readonly DayRange[]])[]): Promise<Change[]> {
    const all = wanted.flatMap(([, ranges]) => ranges);
    if (all.length === 0) return [];
    const inputs = await this.inputsFor(...all);
    // What is remembered of the context counts as much as what is there, but a bill that has shrunk must show.
    const viewOf = (source: SourceName): Recalled =>
      isContext(source) ? inputs : { ...inputs, sources: inputs.delivered };
    const changes: Dated = [
      { from: all.map(({ from }) => from).reduce(earlier), to: all.map(({ to }) => to).reduce(later) },
      (part) =>
        changesIn(
          wanted.flatMap(([source, ranges]) =>
            ranges
              .flatMap((whole) => overlap(whole, part))
              .map((range) => ({ source, range, marks: sourceMarks(viewOf(source), source, range) })),
          ),
          this.tables,
        ),
    ];
    return (await scanAll<{ changes: Change }>(inputs.engine, { changes })).changes;
  }

  /** Without a memory it goes by counts, and leaves the dated sources to the days' own. */
  private async gains(changed: readonly Change[], { isFilled }: Watch): Promise<BillSpan[]> {
    const gained: BillSpan[] = [];
    for (const [source, own] of groupBy(
      changed.filter((change) => isContext(change.source)),
      ({ source }) => source,
    )) {
      if (this.memory)
        gained.push(
          ...(await newContext(await this.inputsFor(), this.memory, source, daysChanged(own, source))),
        );
      else if (isFilled && !(source in DATED))
        gained.push(
          ...onBills(
            source,
            own.flatMap(({ change, day, bill_id }) =>
              change === "more" ? { bill_id, from: day, to: LAST_DAY } : [],
            ),
          ),
        );
    }
    return gained;
  }

  private async links(changed: readonly Change[]): Promise<DayRange[]> {
    const [inputs, ranges] = [await this.inputsFor(), daysChanged(changed, "usage")];
    const seen = rememberedUsage(inputs);
    if (!seen || ranges.length === 0) return [];
    const near = ranges.map(({ from, to }) => ({
      from: addDays(from, -LINK_DAYS),
      to: addDays(to, LINK_DAYS),
    }));
    const day = raw("usage_date");
    const bindings = {
      usage: inputs.delivered.usage,
      seen,
      is_changed: sql`${within(day, ranges)} AND ${isCharged(inputs)}`,
      is_near: within(day, near),
    };
    return inputs.engine.query<DayRange & Row>(sqlFile("charge/intake/linked_days", bindings));
  }
}
