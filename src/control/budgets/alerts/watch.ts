// What earlier checks were watching, so that news is not lost between two checks and a backfill stays quiet.
import { type Entity, keyOf } from "../../../base/names/entity.js";
import { raw, scratch, sql, table } from "../../../base/sql/sql.js";
import {
  addDays,
  addMonths,
  type Day,
  earlier,
  later,
  type Month,
  monthOf,
  monthRange,
} from "../../../base/values/day.js";
import type { Engine } from "../../../data/engines/engine.js";
import { ALERT_WATCH } from "../../../data/store/tables/budgets.js";
import type { LimitKind, Period } from "../periods.js";
import type { BudgetStatus } from "../status.js";
import { digest } from "./alert.js";
import type { Entry } from "./log.js";

/** Bills arrive late, so this many days before today always count as news. */
export const LATE_DAYS = 3;
/** Enough for a monthly check. */
const OLDEST_SPIKE_DAYS = 35;
const SPIKES = "spikes";

/** For spikes and for each limit, the first day that is still news. */
export type Watch = ReadonlyMap<string, Day>;
type Limit = Entity & { readonly limit_kind: LimitKind; readonly period: Period | null };

const subjectOf = ({
  organizational_entity_name,
  organizational_entity_value,
  limit_kind,
  period,
}: Limit): string =>
  digest(
    keyOf(
      organizational_entity_name,
      organizational_entity_value,
      limit_kind,
      ...(period && period !== "month" ? [period] : []),
    ),
  );
const startOf = (month: Month): Day => monthRange(month).from;

export const presentMonth = (today: Day): Month => monthOf(addDays(today, -1));
const lastMonth = (today: Day): Month => addMonths(presentMonth(today), -1);

export async function readWatch(engine: Engine): Promise<Watch> {
  const rows = await engine.query<{ subject: string; first_day: Day }>(
    sql`SELECT subject, CAST(first_day AS STRING) AS first_day FROM ${table(ALERT_WATCH.name)}`,
  );
  return new Map(rows.map(({ subject, first_day }) => [subject, first_day]));
}

/** The first month that can hold news. */
export const firstMonth = (watch: Watch, today: Day): Month =>
  monthOf([...watch.values()].reduce(earlier, startOf(lastMonth(today))));

/** A store from before alert_watch shows by last month's alerts which limits were watched. */
export function orFromLog(watch: Watch, log: readonly Entry[], today: Day): Watch {
  if (watch.size) return watch;
  const month = lastMonth(today);
  const told = log.filter(({ alert }) => alert.month === month && alert.kind !== "spike");
  return new Map(told.map(({ alert }) => [subjectOf(alert), startOf(month)]));
}

export function isWatched(watch: Watch, status: BudgetStatus): boolean {
  const since = watch.get(subjectOf(status));
  return since !== undefined && status.month >= monthOf(since);
}

export function firstSpikeDay(watch: Watch, today: Day): Day {
  const late = addDays(today, -LATE_DAYS);
  return later(earlier(watch.get(SPIKES) ?? late, late), addDays(today, -OLDEST_SPIKE_DAYS));
}

/**
 * The watch after a check that saw complete days up to `through`. It never passes a day that no check has seen,
 * and stays on last month, whose bill may still be corrected.
 */
export function advanced(
  watch: Watch,
  statuses: readonly BudgetStatus[],
  today: Day,
  through: Day | null,
): Watch {
  const unseen = through && addDays(through, 1);
  const moved = (since: Day, most: Day): Day => (unseen ? later(since, earlier(unseen, most)) : since);
  const next = new Map([[SPIKES, moved(firstSpikeDay(watch, today), addDays(today, -LATE_DAYS))]]);
  const [present, before] = [startOf(presentMonth(today)), startOf(lastMonth(today))];
  for (const status of statuses) {
    const subject = subjectOf(status);
    const since = moved(watch.get(subject) ?? present, before);
    if (status.month >= monthOf(since)) next.set(subject, since);
  }
  return next;
}

export async function writeWatch(engine: Engine, stored: Watch, next: Watch): Promise<void> {
  if (stored.size === next.size && [...next].every(([subject, day]) => stored.get(subject) === day)) return;
  const rows = [...next].map(([subject, first_day]) => ({ subject, first_day }));
  await engine.openStore("write");
  await engine.load("watch_rows", ALERT_WATCH.columns, rows);
  await engine.replace(ALERT_WATCH.name, raw("true"), sql`SELECT * FROM ${scratch("watch_rows")}`);
}
