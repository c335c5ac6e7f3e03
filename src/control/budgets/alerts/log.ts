// What each channel has been told, and what it is still owed.

import { join, literal, raw, sql, sqlFile, table } from "../../../base/sql/sql.js";
import { currentTime, type Month } from "../../../base/values/day.js";
import type { Engine } from "../../../data/engines/engine.js";
import { ALERT_LOG } from "../../../data/store/tables/budgets.js";
import type { Alert } from "./alert.js";

const FEW = 100;

export interface Entry {
  readonly channel: string;
  readonly alert: Alert;
  readonly status: "pending" | "sent" | "covered" | "dropped";
  readonly error?: string;
}

/** The entries since a month, or since that of the oldest pending one. */
export async function readLog(engine: Engine, since: Month): Promise<Entry[]> {
  const rows = await engine.query<{ channel: string; status: Entry["status"]; alert: string }>(sql`
    SELECT channel, status, alert FROM ${table(ALERT_LOG.name)}
    WHERE month >= least(${literal(since)}, (SELECT min(month) FROM ${table(ALERT_LOG.name)} WHERE status = 'pending'))
    ORDER BY month, organizational_entity_name, organizational_entity_value, alert_id`);
  return rows.map((row) => ({ ...row, alert: JSON.parse(row.alert) as Alert }));
}

export async function writeLog(engine: Engine, entries: readonly Entry[]): Promise<void> {
  if (!entries.length) return;
  const rows = entries.map(({ channel, alert, status, error }) => ({
    channel,
    alert_id: alert.id,
    month: alert.month,
    organizational_entity_name: alert.organizational_entity_name,
    organizational_entity_value: alert.organizational_entity_value,
    limit_kind: alert.limit_kind,
    alert_kind: alert.kind,
    status,
    alert: JSON.stringify(alert),
    updated_at: currentTime(),
    error: error ?? null,
  }));
  await engine.openStore("write");
  await engine.load("alert_entries", ALERT_LOG.columns, rows);
  // After each message only its own rows are written, however long the log is.
  const ids = rows.length > FEW ? undefined : join(rows.map(({ alert_id }) => literal(alert_id)));
  const touched = ids ? sql`alert_id IN (${ids})` : raw("true");
  await engine.replace(ALERT_LOG.name, touched, sqlFile("control/budgets/alerts/write_log", { touched }));
}
