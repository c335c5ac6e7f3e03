// Alerts are logged as pending before they are sent, so a failure or a stop can repeat one but never lose one.

import { groupBy } from "../../../base/values/grouping.js";
import type { Session } from "../../../data/session.js";
import type { Channel } from "../../../data/settings/alerts.js";
import type { Organisation } from "../units.js";
import { type Alert, covers, limitKey, standsFor } from "./alert.js";
import { senderFor } from "./channels.js";
import { repeatedSpikes } from "./levels.js";
import { type Entry, writeLog } from "./log.js";
import { intoMessages } from "./messages.js";
import type { Raised } from "./raise.js";

/** One message to one channel. */
export interface Delivery {
  readonly channel: string;
  readonly status: "sent" | "failed" | "dry_run";
  readonly alerts: readonly Alert[];
  readonly error: string | null;
}

/** What holds now, and what the channels were told before. */
interface Known extends Raised {
  readonly log: readonly Entry[];
  readonly organisation: Organisation;
}

/** A channel hears of the entities that it names, and of the units that lay under them on the alert's day. */
function hears({ entities }: Channel, alert: Alert): boolean {
  if (!entities) return true;
  const path = { ...alert.parents, [alert.organizational_entity_name]: alert.organizational_entity_value };
  return Object.entries(path).some(
    ([name, unit]) =>
      Object.hasOwn(entities, name) && entities[name]?.some((one) => one === "*" || one === unit),
  );
}

/** What a channel is owed: news that it was not sent, and what earlier checks could not send and still holds. */
function owed({ settings }: Session, name: string, channel: Channel, known: Known): Entry[] {
  const { news, standing, log, organisation } = known;
  const own = log.filter((entry) => entry.channel === name);
  const pending = own.filter(({ status }) => status === "pending").map(({ alert }) => alert);
  const sent = own.filter(({ status }) => status === "sent").map(({ alert }) => alert);
  const done = new Set(sent.map(({ id }) => id));
  const waiting = groupBy(pending, limitKey);
  const awaited = standing.filter((alert) =>
    waiting.get(limitKey(alert))?.some((old) => standsFor(alert, old)),
  );
  const due = [...awaited, ...news].filter((alert) => hears(channel, alert) && !done.has(alert.id));
  const told = groupBy([...sent, ...due], limitKey);
  const repeated = repeatedSpikes(due, sent, organisation, settings.alerts.spike);
  const isCovered = (alert: Alert): boolean =>
    repeated.has(alert.id) || (told.get(limitKey(alert))?.some((other) => covers(other, alert)) ?? false);
  const toSend = new Map(due.filter((alert) => !isCovered(alert)).map((alert) => [alert.id, alert]));
  return [
    ...[...toSend.values()].map((alert): Entry => ({ channel: name, alert, status: "pending" })),
    ...pending
      .filter(({ id }) => !toSend.has(id))
      .map((alert): Entry => ({ channel: name, alert, status: isCovered(alert) ? "covered" : "dropped" })),
  ];
}

/** After one failure the channel's other messages wait too, rather than each timing out in turn. */
async function sendAll(
  session: Session,
  name: string,
  channel: Channel,
  messages: readonly Alert[][],
): Promise<Delivery[]> {
  const deliveries: Delivery[] = [];
  const send = senderFor(session, name, channel);
  let error: string | null = null;
  for (const alerts of messages) {
    if (error === null) {
      const tried = await send(alerts);
      if (tried.shortfall) session.warn(tried.shortfall);
      error = tried.error;
    }
    const outcome = error === null ? ({ status: "sent" } as const) : ({ status: "pending", error } as const);
    await writeLog(
      session.engine,
      alerts.map((alert) => ({ channel: name, alert, ...outcome })),
    );
    deliveries.push({ channel: name, status: error === null ? "sent" : "failed", alerts, error });
  }
  if (error !== null) session.warn(`${error} The alerts for ${name} are kept for the next check.`);
  return deliveries;
}

export async function deliver(session: Session, known: Known, dryRun: boolean): Promise<Delivery[]> {
  const channels = Object.entries(session.settings.alerts.channels);
  const entries = channels.flatMap(([name, channel]) => owed(session, name, channel, known));
  if (!dryRun) await writeLog(session.engine, entries);
  const deliveries: Delivery[] = [];
  for (const [name, channel] of channels) {
    const due = entries.filter((entry) => entry.channel === name && entry.status === "pending");
    const messages = intoMessages(
      channel.type,
      due.map(({ alert }) => alert),
    );
    if (dryRun)
      deliveries.push(
        ...messages.map((alerts): Delivery => ({ channel: name, status: "dry_run", alerts, error: null })),
      );
    else deliveries.push(...(await sendAll(session, name, channel, messages)));
  }
  return deliveries;
}
