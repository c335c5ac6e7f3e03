// Computes a stored charge again from the sources, and lays out the steps.

import type { Row } from "../../base/sql/rows.js";
import { numeric, sqlFile, value } from "../../base/sql/sql.js";
import { timeOfMs } from "../../base/values/day.js";
import { groupBy } from "../../base/values/grouping.js";
import { Money, sum } from "../../base/values/money.js";
import { perform } from "../../data/engines/steps.js";
import type { Method, Rules } from "../../data/settings/schema.js";
import type { Batch } from "../allocation/batch.js";
import type { WarehouseDay } from "../allocation/bill-day.js";
import { eachMetric } from "../allocation/metrics.js";
import { chargeSteps } from "../allocation/pipeline.js";
import { type PresenceSteps, presenceSteps } from "./spells.js";
import { keyOf, type StoredCharge } from "./stored.js";

interface MetricStep {
  readonly metric: string;
  readonly weight: string;
  /** Summed over the user's statements that ended on the day, and over everyone's. */
  readonly user_total: string;
  readonly day_total: string;
  /** The largest value of any one statement. */
  readonly day_largest: string;
  /** Under `daily`: weight times user_total over day_largest. */
  readonly score: string | null;
}

interface HourStep {
  readonly hour: string;
  readonly busy_minutes: number;
  /** The user's part of the minutes in which they ran something. */
  readonly running_dbu: string;
  /** Their part of the idle minutes that followed those. */
  readonly kept_awake_dbu: string;
}

/** From the amount that users share to the amount stored. */
interface RoundingStep {
  readonly shared: string;
  readonly share_percent: string;
  readonly exact: string;
  readonly rounded_down: string;
  /** 0.01 if the user's remainder was among the largest, else 0.00. */
  readonly rounding: string;
}

export interface Workings {
  readonly metrics: readonly MetricStep[];
  /** The user's score and everyone's, under `daily`. */
  readonly score: string | null;
  readonly day_score: string | null;
  /** Under `timeline`. */
  readonly hours: readonly HourStep[];
  /** Under `presence`. */
  readonly presence: PresenceSteps | null;
  readonly dbu: RoundingStep;
  readonly dbu_cost: RoundingStep | null;
}

export type CostlyStatement = {
  readonly statement_id: string;
  readonly billing_date: string;
  readonly warehouse_id: string;
  readonly end_time: string;
  readonly dbu: string;
  readonly dbu_cost: string | null;
  readonly metrics: Readonly<Record<string, string>>;
};

/** The workings of a charge, or why there are none. */
export interface Reworked {
  readonly workings: Workings | null;
  readonly note: string | null;
  readonly statements: readonly CostlyStatement[];
}

export const without = (note: string): Reworked => ({ workings: null, note, statements: [] });

const number = (row: Row, column: string): Money => new Money(row[column] ?? 0);
const ratio = (part: Money, whole: Money): Money => (whole.isZero() ? whole : part.div(whole));

/** As in the split: cost follows the DBU weights where it has none of its own. */
function fractions(part: Row, day: Row): Record<"dbu" | "cost", Money> {
  const dbu = ratio(number(part, "dbu_weight"), number(day, "all_dbu_weight"));
  const allCost = number(day, "all_cost_weight");
  return { dbu, cost: allCost.isZero() ? dbu : number(part, "cost_weight").div(allCost) };
}

function roundingStep(shared: Money, fraction: Money, stored: string): RoundingStep {
  const exact = shared.times(fraction).toDecimalPlaces(8);
  const down = exact.toDecimalPlaces(2, Money.ROUND_DOWN);
  return {
    shared: shared.toFixed(2),
    share_percent: fraction.times(100).toFixed(6),
    exact: exact.toFixed(6),
    rounded_down: down.toFixed(2),
    rounding: new Money(stored).minus(down).toFixed(2),
  };
}

function metricSteps(
  { weights, method }: Rules["allocation"],
  row: Row,
): Pick<Workings, "metrics" | "score" | "day_score"> {
  const scoreOf = (prefix: string, metric: string): Money =>
    ratio(number(row, `${prefix}_${metric}`), number(row, `max_${metric}`)).times(weights[metric] ?? 0);
  const ifDaily = (scores: Money[]): string | null => (method === "daily" ? sum(scores).toFixed(6) : null);
  const names = Object.keys(weights);
  return {
    metrics: Object.entries(weights).map(([metric, weight]) => ({
      metric,
      weight,
      user_total: row[`own_${metric}`] ?? "0",
      day_total: row[`all_${metric}`] ?? "0",
      day_largest: row[`max_${metric}`] ?? "0",
      score: ifDaily([scoreOf("own", metric)]),
    })),
    score: ifDaily(names.map((metric) => scoreOf("own", metric))),
    day_score: ifDaily(names.map((metric) => scoreOf("all", metric))),
  };
}

function mismatch({ stored, bill }: StoredCharge, row: Row | undefined): string | undefined {
  const count = Number(row?.day_statement_count ?? 0);
  if (!row || count < (bill?.statement_count ?? 0)) {
    return "The sources no longer hold the detail of this day: retention has passed, or the export is shorter.";
  }
  const same =
    count === bill?.statement_count &&
    number(row, "dbu").eq(stored.dbu) &&
    number(row, "dbu_cost").eq(stored.dbu_cost ?? 0) &&
    number(row, "share_percent")
      .minus(stored.share_percent ?? 0)
      .abs()
      .lt("1e-6");
  return same
    ? undefined
    : "The sources no longer hold the detail as it was when this day was computed: they now give other figures.";
}

/** The files of sql/charge/explain that hold a method's own steps. */
const STEP_FILES: Readonly<Record<Method, readonly string[]>> = {
  daily: [],
  timeline: ["hours"],
  presence: ["spells", "beyond_spells"],
};

function rework(
  charge: StoredCharge,
  rules: Rules,
  row: Row,
  rowsOf: (file: string) => readonly Row[],
): Reworked {
  const { bill, stored, billing_date, warehouse_id } = charge;
  const lessIdle = (whole?: string | null, idle?: string | null): Money =>
    new Money(whole ?? 0).minus(rules.allocation.idle === "separate" ? (idle ?? 0) : 0);
  const shared = {
    dbu: lessIdle(bill?.dbu, bill?.idle_dbu),
    cost: lessIdle(bill?.dbu_cost, bill?.idle_cost),
  };
  const own = fractions(row, row);
  const dbuOf = (hour: Row, column: string): string =>
    shared.dbu.times(number(hour, column)).div(number(hour, "day_total")).toFixed(4);
  const [beyond] = rowsOf("beyond_spells");
  const exact = { dbu: shared.dbu.times(own.dbu), cost: shared.cost.times(own.cost) };
  return {
    note: null,
    workings: {
      ...metricSteps(rules.allocation, row),
      hours: rowsOf("hours").map((hour) => ({
        hour: timeOfMs(Number(hour.hour_number) * 3_600_000).slice(0, 16),
        busy_minutes: Number(hour.busy_minutes),
        running_dbu: dbuOf(hour, "running"),
        kept_awake_dbu: dbuOf(hour, "kept_awake"),
      })),
      presence: beyond
        ? presenceSteps(rowsOf("spells"), beyond, { shared, own: exact, priced: stored.dbu_cost !== null })
        : null,
      dbu: roundingStep(shared.dbu, own.dbu, stored.dbu),
      dbu_cost: stored.dbu_cost === null ? null : roundingStep(shared.cost, own.cost, stored.dbu_cost),
    },
    statements: rowsOf("statements").map((statement) => ({
      statement_id: statement.statement_id ?? "",
      billing_date,
      warehouse_id,
      end_time: statement.end_time?.slice(0, 19) ?? "",
      dbu: shared.dbu.times(fractions(statement, row).dbu).toFixed(4),
      dbu_cost: stored.dbu_cost && shared.cost.times(fractions(statement, row).cost).toFixed(4),
      metrics: Object.fromEntries(
        Object.keys(rules.allocation.weights).map((metric) => [metric, statement[`sum_${metric}`] ?? "0"]),
      ),
    })),
  };
}

/** Reworks those charges of `user` that lie in the batch, which was measured with their statements apart. */
export async function reworkBatch(
  batch: Batch,
  user: string,
  charges: readonly StoredCharge[],
  top: number,
): Promise<[StoredCharge, Reworked][]> {
  const { engine, rules } = batch;
  const { method } = rules.allocation;
  await perform(engine, chargeSteps(batch, method));
  const read = <R extends Row>(file: string): Promise<R[]> =>
    engine.query<R>(
      sqlFile(`charge/explain/${file}`, { user: value(user), top: numeric(top) }, eachMetric(rules)),
    );
  const rows = groupBy(await read<WarehouseDay & Row>("workings"), keyOf);
  const details = new Map<string, Map<unknown, Row[]>>();
  for (const file of [...STEP_FILES[method], "statements"])
    details.set(
      file,
      groupBy(await read(file), ({ day_key }) => day_key),
    );
  return charges.map((charge) => {
    const row = rows.get(keyOf(charge))?.[0];
    const note = mismatch(charge, row);
    if (note || !row) return [charge, without(note ?? "")];
    return [charge, rework(charge, rules, row, (file) => details.get(file)?.get(row.day_key) ?? [])];
  });
}
