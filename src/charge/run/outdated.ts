// What the next run is known to change, by the store and the settings alone.
import { dayBounds } from "../../base/sql/bounds.js";
import { type Sql, sql } from "../../base/sql/sql.js";
import { type Day, type DayRange, overlap } from "../../base/values/day.js";
import { formatAmount } from "../../base/values/format.js";
import { sum } from "../../base/values/money.js";
import { readAll } from "../../data/engines/steps.js";
import type { Session } from "../../data/session.js";
import { labelsOf } from "../../data/sources/specs.js";
import { billsIn, KINDS } from "../allocation/kinds.js";
import { findRediscounted } from "./discounts.js";
import { allNotes, type Note, ofKind, rangeOf } from "./notes.js";
import { labelsLacking } from "./relabel.js";

/** Each reason in words; none where the period's figures stand. */
export async function whyOutdated({ engine, settings }: Session, period: DayRange): Promise<string[]> {
  const { from, to } = dayBounds(period);
  const { notes, stored } = await readAll<{
    notes: Note;
    stored: { billing_date: Day; settings: string | null };
  }>(engine, {
    notes: allNotes({}),
    stored: sql`SELECT DISTINCT CAST(billing_date AS STRING) AS billing_date, settings FROM ${billsIn({}, KINDS).days as Sql} AS d
      WHERE d.billing_date >= ${from} AND d.billing_date <= ${to}`,
  });
  const rediscounted = await findRediscounted(engine, {}, stored, settings.pricing.discounts);
  const change = formatAmount(sum(rediscounted.map(({ amount }) => amount)).toFixed(2));
  const recounts = ofKind(notes, "recount").flatMap((note) => overlap(rangeOf(note), period));
  const lacking = labelsLacking(
    notes,
    stored.flatMap((one) => (one.settings ? one.billing_date : [])),
    labelsOf(settings),
  );
  return [
    ...(lacking.length ? [`its days were computed without ${lacking.join(" and ")}`] : []),
    ...recounts.map((days) => `verify has found differences from ${days.from} to ${days.to}`),
    ...(rediscounted.length ? [`the dated discounts in the settings change its cost by ${change}`] : []),
  ];
}
