// One check's alerts: recall, raise, deliver, remember.
import { monthOf } from "../../../base/values/day.js";
import type { Session } from "../../../data/session.js";
import { periodRange } from "../periods.js";
import { type BudgetStatus, type Coverage, readStatus } from "../status.js";
import type { Organisation } from "../units.js";
import type { Alert } from "./alert.js";
import { type Delivery, deliver } from "./deliver.js";
import { readLog } from "./log.js";
import { raiseAlerts } from "./raise.js";
import { advanced, firstMonth, orFromLog, presentMonth, readWatch, writeWatch } from "./watch.js";

export interface Round {
  /** Of every month that was looked at. */
  readonly statuses: readonly BudgetStatus[];
  readonly alerts: readonly Alert[];
  deliver(): Promise<Delivery[]>;
}

export async function beginRound(
  session: Session,
  stored: Coverage,
  organisation: Organisation,
  dryRun: boolean,
): Promise<Round> {
  const { engine, today, settings } = session;
  const remembered = await readWatch(engine);
  const since = firstMonth(remembered, today);
  // What was told of a yearly limit in January is not news in December.
  const log = (await readLog(engine, monthOf(periodRange("year", since).from))).filter(({ channel }) =>
    Object.hasOwn(settings.alerts.channels, channel),
  );
  const watch = orFromLog(remembered, log, today);
  const waiting = log.filter(({ status }) => status === "pending").map(({ alert }) => alert);
  const [from = since] = [since, ...waiting.map(({ month }) => month)].sort();
  const statuses = await readStatus(engine, stored, from, presentMonth(today));
  const raised = await raiseAlerts(session, { statuses, stored, organisation, watch, waiting });
  return {
    statuses,
    alerts: raised.news,
    async deliver() {
      const deliveries = await deliver(session, { ...raised, log, organisation }, dryRun);
      // Last, so that a stop before this point raises the same alerts again.
      if (!dryRun)
        await writeWatch(engine, remembered, advanced(watch, statuses, today, stored.through_date));
      return deliveries;
    },
  };
}
