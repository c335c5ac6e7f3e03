// The rows that pass the filters, and their sums. A filter only leaves rows out: nothing is shared out anew.
import {
  addDays,
  type Day,
  type DayRange,
  earlier,
  later,
  type Month,
  monthRange,
} from "../../../base/values/day.js";
import { byText, groupBy } from "../../../base/values/grouping.js";
import { dayCount, monthsOf, periodBefore } from "../../../base/values/ranges.js";
import {
  type CostAmount,
  type CostKey,
  type OriginAmount,
  type OriginKey,
  ownLabel,
  type ReportData,
  type Series,
} from "../data.js";
import { costOf, type Period, periodOf, type Sums, sumByPeriod } from "../sums.js";
import { type Choice, type Choose, KEY_FILTERS, type KeyFilter } from "./choice.js";
import type { NameOf } from "./names.js";
import { permille } from "./wording.js";

export type CostSeries = Series<CostKey>;
export type CostSums = Sums<CostAmount>;

/** A row adopted from another tool may have neither id. */
export const isOfWarehouse = (series: CostSeries): boolean => series.warehouse_id === series.resource_id;

export interface Group {
  readonly key: string;
  readonly series: readonly CostSeries[];
  readonly sums: CostSums;
  readonly cost: bigint | null;
}

export interface Comparison {
  readonly now: DayRange;
  readonly before: DayRange;
  /** False where the report has nothing before the chosen days, so that only the last of them are compared. */
  readonly whole: boolean;
}

export interface Change {
  readonly now: bigint | null;
  readonly before: bigint | null;
  readonly permille: bigint | null;
}

function comparisonOf({ from, to }: DayRange, heldFrom: Day): Comparison | null {
  const lastDays = [30, 7].map((days) => ({ from: addDays(to, 1 - days), to }));
  const found = [{ from, to }, ...lastDays.filter((days) => days.from > from)]
    .map((now, n) => ({ now, before: n ? daysBefore(now) : periodBefore(now), whole: n === 0 }))
    .find(({ before }) => before.from >= heldFrom);
  return found ?? null;
}

const daysBefore = (range: DayRange): DayRange => ({
  from: addDays(range.from, -dayCount(range)),
  to: addDays(range.from, -1),
});

export const byCost = (a: Pick<Group, "key" | "cost">, b: Pick<Group, "key" | "cost">): number =>
  Number((b.cost ?? 0n) - (a.cost ?? 0n)) || byText(a.key, b.key);

export class Selection {
  readonly series: readonly CostSeries[];
  readonly origins: readonly Series<OriginKey>[];
  readonly months: readonly Month[];
  readonly comparison: Comparison | null;
  readonly total: CostSums;
  readonly monthlyTotals: readonly CostSums[];
  readonly overallChange: Change;
  readonly users: readonly Group[];
  readonly entities: readonly Group[];
  private readonly nameIndex: number;
  private readonly whole: readonly Period[];
  private readonly monthly: readonly Period[];
  private readonly compared: readonly Period[];

  constructor(
    readonly data: ReportData,
    readonly choice: Choice,
    readonly nameOf: NameOf,
    readonly choose: Choose,
  ) {
    this.nameIndex = data.entity_names.indexOf(choice.by);
    const active = (Object.keys(KEY_FILTERS) as KeyFilter[]).filter((filter) => choice[filter] !== null);
    const passes = (series: CostSeries): boolean =>
      series.currency_code === choice.currency &&
      series.entities[this.nameIndex] !== null &&
      (choice.entity === null || this.entityOf(series) === choice.entity) &&
      active.every((filter) => series[KEY_FILTERS[filter]] === choice[filter]);
    this.series = data.costs.series.filter(passes);
    this.origins = data.origins.series.filter(passes);
    this.months = monthsOf(choice);
    this.comparison = comparisonOf(choice, data.held_from);
    this.whole = this.periods([choice]);
    this.monthly = this.periods(
      this.months
        .map(monthRange)
        .map(({ from, to }) => ({ from: later(from, choice.from), to: earlier(to, choice.to) })),
    );
    this.compared = this.periods(this.comparison ? [this.comparison.now, this.comparison.before] : []);
    this.total = this.sum(this.series);
    this.monthlyTotals = this.byMonth(this.series);
    this.overallChange = this.change(this.series);
    this.users = this.groups((series) => series.user_name);
    this.entities = this.groups(this.entityOf);
  }

  readonly entityOf = (series: CostSeries): string => series.entities[this.nameIndex] ?? "";

  /** Whether the chosen entity name is that of the one entity that the file holds. */
  get isOneEntity(): boolean {
    return this.data.entity?.name === this.choice.by;
  }

  /** What to call the entity that the rows are narrowed to, if they are. */
  get entityLabel(): string | undefined {
    return this.choice.entity === null ? ownLabel(this.data) : this.nameOf("entity", this.choice.entity);
  }

  private periods(ranges: readonly DayRange[]): Period[] {
    return ranges.map((range) => periodOf(this.data.held_from, range));
  }

  sum(series: readonly CostSeries[]): CostSums {
    return sumByPeriod(this.data.costs, series, this.whole)[0] as CostSums;
  }

  sumOrigins(series: readonly Series<OriginKey>[]): Sums<OriginAmount> {
    return sumByPeriod(this.data.origins, series, this.whole)[0] as Sums<OriginAmount>;
  }

  byMonth(series: readonly CostSeries[]): CostSums[] {
    return sumByPeriod(this.data.costs, series, this.monthly);
  }

  byDay(): CostSums[] {
    const [first] = this.whole[0] as Period;
    const days = Array.from({ length: dayCount(this.choice) }, (_, n): Period => [first + n, first + n]);
    return sumByPeriod(this.data.costs, this.series, days);
  }

  change(series: readonly CostSeries[]): Change {
    const [now = null, before = null] = sumByPeriod(this.data.costs, series, this.compared).map(costOf);
    return { now, before, permille: now === null || before === null ? null : permille(now - before, before) };
  }

  /** Those with a row on the chosen days, costliest first. */
  groups(keyOf: (series: CostSeries) => string, among = this.series): Group[] {
    return [...groupBy(among, keyOf)]
      .map(([key, series]) => {
        const sums = this.sum(series);
        return { key, series, sums, cost: costOf(sums) };
      })
      .filter(({ sums }) => sums.rows)
      .sort(byCost);
  }
}
