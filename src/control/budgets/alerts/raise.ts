// Decides which alerts hold now. Only what is recent or was being watched is news, so a backfill stays quiet.
import { type Entity, keyOf } from "../../../base/names/entity.js";
import { date, join, literal, numeric, sql, sqlFile } from "../../../base/sql/sql.js";
import {
  addDays,
  type Day,
  type DayRange,
  daysBetween,
  daysOf,
  earlier,
  isWeekend,
  later,
  monthOf,
} from "../../../base/values/day.js";
import { groupBy } from "../../../base/values/grouping.js";
import { Money } from "../../../base/values/money.js";
import { periodName } from "../../../base/values/period.js";
import type { Session } from "../../../data/session.js";
import type { AlertSettings } from "../../../data/settings/alerts.js";
import { type LimitKind, periodRange } from "../periods.js";
import type { BudgetStatus, Coverage } from "../status.js";
import type { Organisation, Standing } from "../units.js";
import { type Alert, digest, type Figures, limitKey, markOf, type Spender, wording } from "./alert.js";
import { firstSpikeDay, isWatched, LATE_DAYS, presentMonth, type Watch } from "./watch.js";

const BASELINE_DAYS = 14;
const SHORTEST_BASELINE_DAYS = 7;
/** What a forecast from fewer days must show: this part of the limit spent, and this multiple of it ahead. */
const EARLY_FORECAST = { spent: "0.1", forecast: "2" };

type Finding = Omit<Figures, "top_spenders" | keyof Standing>;
type Spent = Omit<Figures, keyof Standing>;
type Kinded = Entity & { limit_kind: LimitKind };

const NO_FIGURES = {
  period: null,
  cost_limit: null,
  threshold_percent: null,
  percent_used: null,
  forecast: null,
  overrun_date: null,
  usual_cost: null,
};

/** The highest threshold that is reached. 100 is reached only by exceeding the limit. */
function reached(
  { cost_limit, exceeded }: BudgetStatus,
  spent: string,
  thresholds: readonly string[],
): string | undefined {
  const isReached = (percent: string): boolean =>
    new Money(spent).gt(0) &&
    (percent === "100" ? exceeded : new Money(spent).times(100).gte(new Money(cost_limit).times(percent)));
  return thresholds.filter(isReached).sort((a, b) => new Money(b).cmp(a))[0];
}

/** Less than a week cannot tell a busy day from a usual one, unless it is far out. */
function hasGrounds(
  { period_start, spent, forecast, cost_limit, through_date }: BudgetStatus,
  firstStored: Day,
): boolean {
  if (through_date < later(firstStored, period_start as Day)) return false;
  if (daysBetween(firstStored, through_date as Day) + 1 >= SHORTEST_BASELINE_DAYS) return true;
  const limit = new Money(cost_limit);
  return (
    limit.times(EARLY_FORECAST.spent).lte(spent ?? 0) &&
    limit.times(EARLY_FORECAST.forecast).lte(forecast ?? 0)
  );
}

function budgetFindings(
  status: BudgetStatus,
  { thresholds }: AlertSettings,
  forecasting: boolean,
): Finding[] {
  const { exceeded, forecast_exceeded, through_date, spent, period_start, period_end, ...figures } = status;
  if (spent === null) return [];
  const common = { ...NO_FIGURES, ...figures, spent, date: through_date };
  const threshold = reached(status, spent, thresholds);
  return [
    ...(threshold ? [{ kind: "threshold", ...common, threshold_percent: threshold } as const] : []),
    ...(forecasting && forecast_exceeded && !exceeded ? [{ kind: "forecast", ...common } as const] : []),
  ];
}

async function spikeFindings(
  { engine, settings }: Session,
  days: readonly Day[],
  firstStored: Day,
): Promise<Finding[]> {
  const { enabled, factor, floor } = settings.alerts.spike;
  const examined = [...new Set(days)].filter(
    (day) => daysBetween(firstStored, day) >= SHORTEST_BASELINE_DAYS,
  );
  if (!enabled || !examined.length) return [];
  const pairs = examined.flatMap((day) => {
    const alike = daysOf({ from: later(firstStored, addDays(day, -BASELINE_DAYS)), to: day }).filter(
      (other) => isWeekend(other) === isWeekend(day),
    );
    return alike.map((other) => sql`(${date(day)}, ${date(other)}, ${numeric(alike.length - 1)})`);
  });
  const rows = await engine.query<
    Kinded & { spike_date: Day; spent: string; usual_cost: string; currency_code: string | null }
  >(
    sqlFile("control/budgets/alerts/spikes", {
      from: date(addDays(examined.reduce(earlier), -BASELINE_DAYS)),
      to: date(examined.reduce(later)),
      compared_days: sql`SELECT * FROM (VALUES ${join(pairs)}) AS pairs (spike_day, compared_day, day_count)`,
      factor: numeric(factor),
      floor: numeric(floor),
    }),
  );
  return rows.map(({ spike_date, ...row }) => ({
    kind: "spike",
    ...NO_FIGURES,
    month: monthOf(spike_date),
    ...row,
    date: spike_date,
  }));
}

async function withSpenders({ engine }: Session, findings: readonly Finding[]): Promise<Spent[]> {
  if (!findings.length) return [];
  const periodOf = (finding: Finding): string =>
    finding.kind === "spike" ? finding.date : periodName(finding);
  const rangeOf = ({ period, month, date: day }: Finding): DayRange =>
    period ? periodRange(period, month) : { from: day as Day, to: day as Day };
  const ranges = [...groupBy(findings, periodOf)].map(([name, [first]]) => ({ name, ...rangeOf(first) }));
  const periods = ranges.map(({ name, from, to }) => sql`(${literal(name)}, ${date(from)}, ${date(to)})`);
  const rows = await engine.query<Kinded & Record<keyof Spender | "period_name", string>>(
    sqlFile("control/budgets/alerts/top_spenders", {
      periods: sql`SELECT * FROM (VALUES ${join(periods)}) AS given (period_name, first_day, final_day)`,
      from: date(ranges.map(({ from }) => from).reduce(earlier)),
    }),
  );
  const key = (period: string, row: Kinded): string =>
    keyOf(period, row.organizational_entity_name, row.organizational_entity_value, row.limit_kind);
  const spenders = groupBy(rows, (row) => key(row.period_name, row));
  return findings.map((finding) => ({
    ...finding,
    top_spenders: (spenders.get(key(periodOf(finding), finding)) ?? []).map(
      ({ user_name, display_name, cost }) => ({ user_name, display_name, cost }),
    ),
  }));
}

function completed(spent: Spent, organisation: Organisation): Alert {
  const figures = { ...spent, ...organisation.standingOf(spent, spent.date as Day) };
  const id = digest(keyOf(limitKey(figures), figures.kind, markOf(figures)));
  return { id, ...wording(figures), ...figures };
}

export interface Situation {
  readonly statuses: readonly BudgetStatus[];
  readonly stored: Coverage;
  readonly organisation: Organisation;
  readonly watch: Watch;
  /** Alerts that could not be sent, to be held against the present figures. */
  readonly waiting: readonly Alert[];
}

export interface Raised {
  /** For every channel that has not had them. */
  readonly news: readonly Alert[];
  /** What holds but is no news, for a channel that still waits for it. */
  readonly standing: readonly Alert[];
}

/** Of an earlier period only an overrun is news: if the limit was watched then, or was passed in the last days. */
export async function raiseAlerts(session: Session, situation: Situation): Promise<Raised> {
  const { today, settings } = session;
  const { stored, organisation, watch, waiting } = situation;
  const [present, lateFrom] = [presentMonth(today), addDays(today, -LATE_DAYS)];
  // The months of a quarter or a year all show the same, and the latest speaks for it.
  const statuses = situation.statuses.filter(
    ({ month, period_end }) => month === present || period_end.startsWith(month),
  );
  const firstStored = stored.first_day;
  if (!firstStored) return { news: [], standing: [] };
  const isNews = (status: BudgetStatus): boolean =>
    status.month === present ||
    (status.exceeded && (isWatched(watch, status) || (status.overrun_date ?? "") >= lateFrom));
  const findingsOf = (status: BudgetStatus): Finding[] => {
    const forecasting =
      settings.alerts.forecast && status.month === present && hasGrounds(status, firstStored);
    return budgetFindings(status, settings.alerts, forecasting);
  };
  const newDays = daysOf({ from: firstSpikeDay(watch, today), to: addDays(today, -1) });
  const oldDays = waiting.filter(({ kind }) => kind === "spike").map(({ date }) => date as Day);
  const spikes = await spikeFindings(session, [...newDays, ...oldDays], firstStored);
  const isNewSpike = ({ date }: Finding): boolean => newDays.includes(date as Day);
  const awaited = new Set(waiting.map(periodName));
  const news = [...statuses.filter(isNews).flatMap(findingsOf), ...spikes.filter(isNewSpike)];
  const standing = [
    ...statuses.filter((status) => !isNews(status) && awaited.has(periodName(status))).flatMap(findingsOf),
    ...spikes.filter((spike) => !isNewSpike(spike)),
  ];
  const alerts = (await withSpenders(session, [...news, ...standing])).map((one) =>
    completed(one, organisation),
  );
  return { news: alerts.slice(0, news.length), standing: alerts.slice(news.length) };
}
