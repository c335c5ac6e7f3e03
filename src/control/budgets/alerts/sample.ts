import { randomUUID } from "node:crypto";
import { InputError } from "../../../base/errors.js";
import { type Day, monthOf } from "../../../base/values/day.js";
import { type CommonOptions, withSession } from "../../../data/session.js";
import type { Channel } from "../../../data/settings/alerts.js";
import { type Alert, type Figures, wording } from "./alert.js";
import { senderFor } from "./channels.js";

export interface TestAlertsOptions extends CommonOptions {
  /** One channel's name. Default: all. */
  readonly channel?: string;
}

export interface TestAlertsResult {
  readonly channels: readonly {
    readonly channel: string;
    readonly type: Channel["type"];
    readonly status: "sent" | "failed";
    readonly error: string | null;
  }[];
}

function sample(today: Day): Alert {
  const figures: Figures = {
    kind: "threshold",
    month: monthOf(today),
    organizational_entity_name: "department",
    organizational_entity_value: "Sample",
    entity_display_name: null,
    parents: null,
    limit_kind: "dbu",
    period: "month",
    currency_code: "USD",
    date: today,
    spent: "800.00",
    cost_limit: "1000.00",
    threshold_percent: "80",
    percent_used: "80.00",
    forecast: "950.00",
    overrun_date: null,
    usual_cost: null,
    top_spenders: [{ user_name: "sample@example.com", display_name: "Sample user", cost: "500.00" }],
  };
  const { title, text } = wording(figures);
  return {
    id: `test-${randomUUID()}`,
    title: `Test: ${title}`,
    text: `${text}\nSent by "chargeback alerts test". The figures are synthetic, and there is nothing to do.`,
    ...figures,
  };
}

/** Sends a sample alert to each channel. It needs no store and logs nothing. A failed delivery is in the result. */
export function testAlerts(options: TestAlertsOptions = {}): Promise<TestAlertsResult> {
  return withSession(options, async (session) => {
    const all = Object.entries(session.settings.alerts.channels);
    if (!all.length)
      throw new InputError("There is no channel to test. Add one under alerts.channels: see docs/alerts.md.");
    const chosen = all.filter(([name]) => name === (options.channel ?? name));
    if (!chosen.length) {
      const names = all.map(([name]) => name).join(", ");
      throw new InputError(`alerts.channels has no "${options.channel}". Choose one of: ${names}.`);
    }
    const channels: TestAlertsResult["channels"][number][] = [];
    for (const [name, channel] of chosen) {
      session.progress({ message: `Sending a sample to ${name}` });
      const outcome = await senderFor(session, name, channel)([sample(session.today)]);
      const error = outcome.error ?? outcome.shortfall ?? null;
      channels.push({ channel: name, type: channel.type, status: error ? "failed" : "sent", error });
    }
    return { channels };
  });
}
