// A dated discount is a fact about its days, whenever it is entered. One without dates is a rule, which a day keeps.
import { type Bindings, join, literal, raw, type Sql, sql, sqlFile } from "../../base/sql/sql.js";
import { type Day, rangesOf } from "../../base/values/day.js";
import { groupBy } from "../../base/values/grouping.js";
import type { Engine } from "../../data/engines/engine.js";
import { type Rules, rulesSchema } from "../../data/settings/schema.js";
import type { BillDay } from "../allocation/bill-day.js";
import { discountPercent } from "../allocation/bills.js";
import { billsIn, KINDS } from "../allocation/kinds.js";
import { within } from "../allocation/scans.js";

type Discounts = Rules["pricing"]["discounts"];

export const isDated = ({ from, to }: Discounts[number]): boolean => Boolean(from || to);

const inForceOn = (day: Day, discounts: Discounts): string =>
  JSON.stringify(
    discounts.flatMap(({ sku, percent, from, to }) =>
      (from ?? day) <= day && day <= (to ?? day) ? [[sku, percent]] : [],
    ),
  );

/** Today's dated discounts and a day's own undated ones, in the order of today's list. Those since removed come last. */
export function discountsOn(day: Day, own: Discounts, today: Discounts): Discounts {
  if (!own.some(isDated) && !today.some(isDated)) return own;
  const undated = own.filter((one) => !isDated(one));
  const listed = today.flatMap((one) => (isDated(one) ? one : undated.filter(({ sku }) => sku === one.sku)));
  const merged = [...new Set([...listed, ...undated])];
  return inForceOn(day, merged) === inForceOn(day, own) ? own : merged;
}

const discountsIn = (settings: string | null): Discounts =>
  settings ? rulesSchema.parse(JSON.parse(settings)).pricing.discounts : [];

type Dated = { readonly billing_date: Day; readonly settings: string | null };

/** Whether a stored bill was computed with discounts that come to the same on its day. */
export const hasDiscounts = ({ billing_date: day, settings }: Dated, discounts: Discounts): boolean =>
  inForceOn(day, discountsIn(settings)) === inForceOn(day, discounts);

/** A stored bill to which today's dated discounts give another percentage, with what that would add to its cost. */
export type Rediscounted = BillDay & { readonly amount: string };

/** `stored` has each day once for each of its settings. The store is asked only where some differ from today's. */
export async function findRediscounted(
  engine: Engine,
  tables: Bindings,
  stored: readonly Dated[],
  today: Discounts,
): Promise<Rediscounted[]> {
  const cases = [...groupBy(stored, ({ settings }) => settings ?? "")].flatMap(([settings, bills]) => {
    const own = settings ? discountsIn(settings) : today;
    const days = [...new Set(bills.map(({ billing_date }) => billing_date))].filter(
      (day) => discountsOn(day, own, today) !== own,
    );
    return days[0] ? { settings, days, percent: discountPercent(discountsOn(days[0], own, today)) } : [];
  });
  if (cases.length === 0) return [];
  const isOn = (days: readonly Day[]): Sql => within(raw("u.billing_date"), rangesOf(days));
  const percents = cases.map(
    ({ settings, days, percent }) =>
      sql`WHEN d.settings = ${literal(settings)} AND ${isOn(days)} THEN ${percent}`,
  );
  return engine.query<Rediscounted>(
    sqlFile("charge/run/rediscounted", {
      ...billsIn(tables, KINDS),
      percent: sql`CASE ${join(percents, " ")} END`,
      is_wanted: isOn(cases.flatMap(({ days }) => days)),
    }),
  );
}
