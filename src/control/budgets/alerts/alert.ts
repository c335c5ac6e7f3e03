// An alert, and its wording for people.

import { createHash } from "node:crypto";
import { type Entity, keyOf } from "../../../base/names/entity.js";
import { formatAmount, printable } from "../../../base/values/format.js";
import { Money } from "../../../base/values/money.js";
import { periodName } from "../../../base/values/period.js";
import { type LimitKind, type Period, periodRange } from "../periods.js";
import type { Standing } from "../units.js";

const LONGEST_NAME = 100;

export interface Spender {
  readonly user_name: string;
  readonly display_name: string;
  readonly cost: string;
}

/** Every kind has the same fields, null where they do not apply. */
export type Figures = Entity &
  Standing & {
    readonly kind: "threshold" | "forecast" | "spike";
    readonly month: string;
    readonly limit_kind: LimitKind;
    /** The limit's. An alert that was logged at schema 4 lacks it, and is a month's. */
    readonly period: Period | null;
    readonly currency_code: string | null;
    /** The day of a spike; for other kinds, the last complete day. */
    readonly date: string;
    /** The cost of the period so far, or of a spike's day. */
    readonly spent: string;
    readonly cost_limit: string | null;
    readonly threshold_percent: string | null;
    readonly percent_used: string | null;
    readonly forecast: string | null;
    readonly overrun_date: string | null;
    /** For a spike, the mean of the days that it is held against. */
    readonly usual_cost: string | null;
    readonly top_spenders: readonly Spender[];
  };

export type Alert = Figures & {
  /** The same each time that this alert is raised. */
  readonly id: string;
  /** Plain text. */
  readonly title: string;
  readonly text: string;
};

export const digest = (text: string): string => createHash("sha256").update(text).digest("hex").slice(0, 20);

/** Tells apart the alerts of one kind, entity and period. A new limit makes new alerts. */
export function markOf({ kind, date, threshold_percent, cost_limit }: Figures): string {
  if (kind === "spike") return date;
  return kind === "threshold" ? `${threshold_percent}% of ${cost_limit}` : `${cost_limit}`;
}

/** The same for all alerts about one limit. */
export const limitKey = (figures: Figures): string =>
  keyOf(
    periodName(figures),
    figures.organizational_entity_name,
    figures.organizational_entity_value,
    figures.limit_kind,
    figures.cost_limit ?? "",
  );

const isOver = ({ spent, cost_limit }: Figures): boolean =>
  cost_limit !== null && new Money(spent).gt(cost_limit);

/** Whether `told` makes `other` old news: a higher threshold does, and an overrun does so to its forecast. */
export function covers(told: Figures, other: Figures): boolean {
  if (told.kind !== "threshold" || other.kind === "spike" || limitKey(told) !== limitKey(other)) return false;
  return other.kind === "forecast"
    ? isOver(told)
    : new Money(told.threshold_percent ?? 0).gt(other.threshold_percent ?? 0);
}

/** Whether `present` is what to send in place of `old`, which could not be sent: itself with new figures, or worse. */
export const standsFor = (present: Alert, old: Alert): boolean =>
  present.id === old.id || covers(present, old);

/** On one line and of bounded length, so that a name can neither forge a line nor burst a message. */
function shown(name: string): string {
  const characters = [...printable(name).replace(/\s+/g, " ")];
  return characters.slice(0, LONGEST_NAME).join("") + (characters.length > LONGEST_NAME ? "..." : "");
}

export function wording(figures: Figures): Pick<Alert, "title" | "text"> {
  const { kind, month, date, spent, overrun_date: overrun } = figures;
  const money = (amount: string | null): string =>
    `${formatAmount(amount)} ${shown(figures.currency_code ?? "")}`.trim();
  const [level, unit] = [
    shown(figures.organizational_entity_name),
    shown(figures.organizational_entity_value),
  ];
  const name = figures.entity_display_name;
  const entity = name ? `${shown(name)} (${level} ${unit})` : `${unit} (${level})`;
  const cost = `${figures.limit_kind === "dbu" ? "DBU" : figures.limit_kind} cost`;
  const spenders = figures.top_spenders.map(
    (spender) => `${shown(spender.display_name)} ${money(spender.cost)}`,
  );
  const top = spenders.length ? [`Top spenders: ${spenders.join("; ")}.`] : [];
  if (kind === "spike") {
    return {
      title: `${entity} had a spike in ${cost} on ${date}`,
      text: [`Spent ${money(spent)} that day, against a usual ${money(figures.usual_cost)}.`, ...top].join(
        "\n",
      ),
    };
  }
  const over = isOver(figures);
  const threshold = figures.threshold_percent;
  let verdict = over && threshold === "100" ? "has exceeded" : `has used ${threshold}% of`;
  if (kind === "forecast") verdict = "is forecast to exceed";
  const percent = figures.percent_used === null ? "" : ` (${formatAmount(figures.percent_used)}%)`;
  const passing = over ? `; the limit was passed on ${overrun}` : `, likely passing the limit on ${overrun}`;
  const period = figures.period ?? "month";
  const outlook =
    over && overrun && date === periodRange(period, month).to
      ? `The limit was passed on ${overrun}.`
      : `Forecast for the ${period}: ${money(figures.forecast)}${overrun ? passing : ""}.`;
  return {
    title: `${entity} ${verdict} its ${cost} budget for ${periodName(figures)}`,
    text: [
      `Spent ${money(spent)} of ${money(figures.cost_limit)}${percent} through ${date}.`,
      outlook,
      ...top,
    ].join("\n"),
  };
}
