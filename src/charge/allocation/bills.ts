import { InputError } from "../../base/errors.js";
import { DAY_MS, dayBounds, spanOf, timeBounds } from "../../base/sql/bounds.js";
import { date, join, literal, numeric, raw, type Sql, sql, sqlFile, value } from "../../base/sql/sql.js";
import type { Day, DayRange } from "../../base/values/day.js";
import { byText } from "../../base/values/grouping.js";
import { Money } from "../../base/values/money.js";
import type { Engine } from "../../data/engines/engine.js";
import type { Rules } from "../../data/settings/schema.js";
import { cloudOnBills, placeCloudCost } from "./cloud-places.js";
import type { Inputs } from "./inputs.js";
import { stageCloudRecords, stageUsageRecords } from "./records.js";

/** Sources whose bill has been staged under one set of rules. */
export interface Priced extends Inputs {
  /** With the currency settled. */
  readonly rules: Rules;
  readonly currency: string;
}

/** A bill that is ready to be split batch by batch. */
export interface Billed extends Priced {
  readonly extents: readonly Extent[];
}

/** A day on which warehouses are billed. */
export type Extent = { readonly day: Day } & Record<
  "since_ms" | "until_ms" | "auto_stop_minutes" | "any_assumed" | "any_never_stops",
  string
>;

export const readExtents = (engine: Engine): Promise<Extent[]> =>
  engine.query<Extent>(sqlFile("charge/allocation/1_bill/6_extents"));

/** The rules as they are stored, which name the scope only where it is not the default. */
export const inScope = ({ allocation, pricing }: Rules, isAccount: boolean): Rules => ({
  allocation,
  pricing,
  ...(isAccount && { scope: "account" }),
});

async function onlyCurrency({ engine, sources }: Inputs, until: Sql): Promise<string | undefined> {
  const found = await engine.query<{ code: string }>(sql`
    SELECT DISTINCT upper(currency_code) AS code FROM ${sources.prices} AS p
    WHERE price_start_time < ${until} AND currency_code IS NOT NULL`);
  return found.length === 1 ? found[0]?.code : undefined;
}

function discountPercent(discounts: Rules["pricing"]["discounts"]): Sql {
  if (discounts.length === 0) return raw("0");
  const cases = discounts.map(({ sku, percent, from, to }) => {
    const pattern = sku.toUpperCase().replace(/[!%_]/g, "!$&").replaceAll("*", "%").replaceAll("?", "_");
    const conditions = [
      sql`upper(u.sku_name) LIKE ${value(pattern)} ESCAPE '!'`,
      ...(from ? [sql`u.billing_date >= ${date(from)}`] : []),
      ...(to ? [sql`u.billing_date <= ${date(to)}`] : []),
    ];
    return sql`WHEN ${join(conditions, " AND ")} THEN ${numeric(percent)}`;
  });
  return sql`CASE ${join(cases, " ")} ELSE 0 END`;
}

type Conflict = Record<"sku_name" | "cloud" | "usage_start_time" | "price" | "price_start_time", string> &
  Record<"price_end_time" | "account_id", string | null>;

async function refuseConflictingPrices({ engine, currency }: Priced): Promise<void> {
  const conflicts = await engine.query<Conflict>(sqlFile("charge/allocation/1_bill/3_price_conflicts"));
  const [first] = conflicts.sort(
    (a, b) => byText(a.price_start_time, b.price_start_time) || byText(a.price, b.price),
  );
  if (!first) return;
  const periods = conflicts.map(
    (row) =>
      `  ${new Money(row.price)} ${currency} from ${row.price_start_time} until ${row.price_end_time ?? "further notice"}` +
      (row.account_id ? ` (account ${row.account_id})` : ""),
  );
  throw new InputError(
    [
      `Different prices match ${first.sku_name} on ${first.cloud} at ${first.usage_start_time}:`,
      ...periods,
      "Correct the price table so that their periods do not overlap. No costs were written.",
    ].join("\n"),
  );
}

/** Stages `usage` and `bills` from the records of the range, once for many batches, so that all see one bill. */
export async function priceRecords(inputs: Inputs, given: Rules, range: DayRange): Promise<Priced> {
  const { engine, sources } = inputs;
  const span = spanOf(range);
  // A usage row may start after midnight of the day that it is dated.
  const times = timeBounds({ ...span, until: span.until + 2 * DAY_MS });
  const currency = given.pricing.currency ?? (await onlyCurrency(inputs, times.until)) ?? "USD";
  const bindings = {
    ...sources,
    ...dayBounds(range),
    ...times,
    cloud_on_bills: cloudOnBills(inputs),
    currency: literal(currency),
    discount_percent: discountPercent(given.pricing.discounts),
    auto_stop_minutes: numeric(given.allocation.auto_stop_minutes),
  };
  await engine.define("prices", sqlFile("charge/allocation/1_bill/1_prices", bindings));
  await engine.stage("usage", sqlFile("charge/allocation/1_bill/2_usage", bindings));
  await engine.define("cloud_costs", sqlFile("charge/allocation/1_bill/4_cloud_costs", bindings));
  await engine.stage("bills", sqlFile("charge/allocation/1_bill/5_bills", bindings));
  const pricing = { currency, discounts: given.pricing.discounts };
  const rules = inScope({ allocation: given.allocation, pricing }, given.scope === "account");
  return { ...inputs, rules, currency };
}

/** Refuses a bill that two prices claim. It only reads, so other reads can go with it. */
export async function acceptBill(priced: Priced): Promise<Billed> {
  const [, extents] = await priced.engine.together(
    () => refuseConflictingPrices(priced),
    () => readExtents(priced.engine),
  );
  return { ...priced, extents };
}

/** The bill of a range, as the sources alone give it. */
export async function stageBills(inputs: Inputs, rules: Rules, range: DayRange): Promise<Billed> {
  await stageUsageRecords(inputs, [range]);
  await stageCloudRecords(inputs, range, async () => {});
  await placeCloudCost(inputs);
  return acceptBill(await priceRecords(inputs, rules, range));
}
