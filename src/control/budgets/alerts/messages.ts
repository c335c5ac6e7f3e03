// Alerts as each kind of channel takes them. Names only ever go where the service reads no markup.
import { plural } from "../../../base/values/format.js";
import type { Channel, HookChannel } from "../../../data/settings/alerts.js";
import type { Alert } from "./alert.js";

/** Within Slack's 50 blocks and the 28 KB that Teams takes. */
const MOST_ALERTS = 20;
const MOST_BYTES = 24_000;

const summary = (alerts: readonly Alert[]): string =>
  alerts.length === 1 ? (alerts[0]?.title ?? "") : `${plural(alerts.length, "alert")} on SQL warehouse cost`;

/** Slack and HTML give a meaning to the same three marks. */
const escaped = (text: string): string =>
  text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

function slack(alerts: readonly Alert[]): object {
  const block = ({ title, text }: Alert): object => ({
    type: "section",
    text: { type: "plain_text", text: escaped(`${title}\n${text}`), emoji: false },
  });
  return { text: escaped(summary(alerts)), mrkdwn: false, unfurl_links: false, blocks: alerts.map(block) };
}

function teams(alerts: readonly Alert[]): object {
  // Unlike a TextBlock, a TextRun takes no Markdown. It still expands {{DATE(...)}}.
  const run = (text: string, weight: string, spacing: string): object => ({
    type: "RichTextBlock",
    spacing,
    inlines: [{ type: "TextRun", text: text.replace(/\{(?=\{)/g, "{ "), weight }],
  });
  const body = alerts.flatMap(({ title, text }) => [
    run(title, "Bolder", "Medium"),
    ...text.split("\n").map((line) => run(line, "Default", "None")),
  ]);
  const content = { type: "AdaptiveCard", version: "1.4", body };
  return {
    type: "message",
    attachments: [{ contentType: "application/vnd.microsoft.card.adaptive", contentUrl: null, content }],
  };
}

const webhook = (alerts: readonly Alert[]): object => ({ source: "warehouse-chargeback", alerts });

export const payload = (type: HookChannel["type"], alerts: readonly Alert[]): object =>
  ({ slack, teams, webhook })[type](alerts);

export interface Letter {
  readonly subject: string;
  readonly text: string;
  readonly html: string;
}

export function letter(alerts: readonly Alert[]): Letter {
  const paragraph = ({ title, text }: Alert): string =>
    `<p><strong>${escaped(title)}</strong><br>\n${escaped(text).replaceAll("\n", "<br>\n")}</p>`;
  return {
    // A mail program decodes =?...?= wherever it stands in a subject.
    subject: summary(alerts).replaceAll("=?", "= ?"),
    text: `${alerts.map(({ title, text }) => `${title}\n${text}`).join("\n\n")}\n`,
    html: `<!doctype html>\n<html lang="en"><body>\n${alerts.map(paragraph).join("\n")}\n</body></html>\n`,
  };
}

/** As few messages as the services' limits allow. */
export function intoMessages(type: Channel["type"], alerts: readonly Alert[]): Alert[][] {
  if (type === "email") return alerts.length ? [[...alerts]] : [];
  const messages: Alert[][] = [];
  const fits = (message: readonly Alert[]): boolean =>
    Buffer.byteLength(JSON.stringify(payload(type, message))) <= MOST_BYTES;
  for (let start = 0; start < alerts.length; ) {
    const message = alerts.slice(start, start + MOST_ALERTS);
    while (message.length > 1 && !fits(message)) message.pop();
    messages.push(message);
    start += message.length;
  }
  return messages;
}
