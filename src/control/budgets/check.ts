import {
  addDays,
  type Day,
  earlier,
  later,
  type Month,
  monthRange,
  parseMonth,
} from "../../base/values/day.js";
import { plural } from "../../base/values/format.js";
import { type Doubt, readDoubts } from "../../charge/doubts/doubt.js";
import { type KnownEntities, knownEntities } from "../../charge/payers/directory/known.js";
import { applyDirectorySettings } from "../../charge/payers/directory/upkeep.js";
import { type CommonOptions, type Session, withSession } from "../../data/session.js";
import { openStore } from "../../data/store/open.js";
import type { Alert } from "./alerts/alert.js";
import type { Delivery } from "./alerts/deliver.js";
import { beginRound } from "./alerts/round.js";
import { LATE_DAYS, presentMonth } from "./alerts/watch.js";
import { type BudgetStatus, type Coverage, readCoverage, readStatus } from "./status.js";
import { strangerWarnings } from "./strangers.js";
import { readOrganisation, type Standing } from "./units.js";

export interface CheckBudgetsOptions extends CommonOptions {
  /** YYYY-MM. Default: the month of yesterday, and no other raises alerts. */
  readonly month?: string;
  /** Give the messages that are due, but send and write nothing. */
  readonly dryRun?: boolean;
  /** False gives the figures alone, and writes nothing. */
  readonly alerts?: boolean;
}

export interface CheckBudgetsResult {
  readonly month: string;
  /** The month's last complete day in the store; null if it has none. */
  readonly through_date: string | null;
  readonly exceeded: boolean;
  /** Each with its place in the tree on its last complete day. */
  readonly budgets: readonly (BudgetStatus & Standing)[];
  /** What holds now, whether or not it was sent before. */
  readonly alerts: readonly Alert[];
  /** One for each message that was due. */
  readonly deliveries: readonly Delivery[];
  /** Those that touch the month, or the quarter or year of one of its budgets. */
  readonly doubts: readonly Doubt[];
}

/** A check that is quiet only because it cannot see must say so. */
function warnOfGaps(
  { warn, today }: Session,
  month: Month,
  stored: Coverage,
  budgets: readonly BudgetStatus[],
): void {
  const { from, to } = monthRange(month);
  if (!stored.first_day || !stored.last_day)
    warn('The store holds no cost yet. Compute it with "chargeback run".');
  else if (stored.last_day < from || stored.first_day > to) {
    warn(`The store holds no cost for ${month}: its days are ${stored.first_day} to ${stored.last_day}.`);
  } else if (stored.last_day < earlier(to, addDays(today, -LATE_DAYS))) {
    warn(
      `The stored cost ends on ${stored.last_day}, so more may have been spent. Bring it up to date with "chargeback run".`,
    );
  }
  const [begun] = budgets
    .flatMap(({ period, period_start }) => (period === "month" ? [] : period_start))
    .sort();
  if (begun && stored.first_day && begun < stored.first_day)
    warn(
      `The stored cost begins on ${stored.first_day}, so the limits that count from ${begun} may lack earlier cost.`,
    );
  const blind = budgets.filter(({ spent }) => spent === null);
  if (blind.length) {
    warn(
      `${plural(blind.length, "limit")} cannot be checked: the cost is unknown, or in another currency than the budget.`,
    );
  }
}

function warnOfStrangers(
  { warn, settings }: Session,
  known: KnownEntities,
  budgets: readonly BudgetStatus[],
): void {
  const ofBudgets = budgets.map((budget) => ({
    subject: "A budget matches no cost",
    name: budget.organizational_entity_name,
    value: budget.organizational_entity_value,
  }));
  const ofChannels = Object.entries(settings.alerts.channels).flatMap(([channel, { entities }]) =>
    Object.entries(entities ?? {}).flatMap(([name, values]) =>
      values.map((value) => ({
        subject: `alerts.channels.${channel}`,
        name,
        value: value === "*" ? undefined : value,
      })),
    ),
  );
  for (const mentions of [ofBudgets, ofChannels])
    for (const warning of strangerWarnings(known, mentions)) warn(warning);
}

/** Holds a month's cost against its budgets, and sends the alerts that are due. A failed delivery is in the result. */
export function checkBudgets(options: CheckBudgetsOptions = {}): Promise<CheckBudgetsResult> {
  return withSession(options, async (session) => {
    const { engine, today } = session;
    const present = presentMonth(today);
    const month = options.month === undefined ? present : parseMonth(options.month, "--month");
    const alerting = month === present && options.alerts !== false;
    await openStore(engine, "read");
    if (alerting && !options.dryRun) await applyDirectorySettings(session);
    const stored = await readCoverage(engine);
    const organisation = await readOrganisation(engine);
    const round = alerting
      ? await beginRound(session, stored, organisation, options.dryRun ?? false)
      : undefined;
    const statuses = round?.statuses ?? (await readStatus(engine, stored, month, month));
    const budgets = statuses
      .filter((status) => status.month === month)
      .map((status) => ({ ...status, ...organisation.standingOf(status, status.through_date as Day) }));
    warnOfGaps(session, month, stored, budgets);
    warnOfStrangers(session, await knownEntities(engine), budgets);
    const { from, to } = monthRange(month);
    const starts = budgets.map(({ period_start }) => period_start as Day);
    const ends = budgets.map(({ period_end }) => period_end as Day);
    const covered =
      stored.first_day && stored.through_date && stored.first_day <= to && stored.through_date >= from;
    return {
      month,
      through_date: covered && stored.through_date ? earlier(stored.through_date, to) : null,
      exceeded: budgets.some(({ exceeded }) => exceeded),
      budgets,
      doubts: await readDoubts(engine, { from: starts.reduce(earlier, from), to: ends.reduce(later, to) }),
      alerts: round?.alerts ?? [],
      deliveries: (await round?.deliver()) ?? [],
    };
  });
}
