import { InputError } from "../../base/errors.js";
import { DAY_MS, dayBounds, spanOf, timeBounds } from "../../base/sql/bounds.js";
import type { Row } from "../../base/sql/rows.js";
import { date, join, literal, numeric, raw, type Sql, sql, sqlFile, value } from "../../base/sql/sql.js";
import type { Day, DayRange } from "../../base/values/day.js";
import { byText } from "../../base/values/grouping.js";
import { Money } from "../../base/values/money.js";
import { perform, readAll } from "../../data/engines/steps.js";
import type { Rules } from "../../data/settings/schema.js";
import { cloudOnBills } from "./cloud-places.js";
import type { Inputs } from "./inputs.js";
import { stageRecords } from "./records.js";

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

export const EXTENTS = "charge/allocation/1_bill/6_extents";

/** The rules as they are stored, which name the scope only where it is not the default. */
export const inScope = ({ allocation, pricing }: Rules, isAccount: boolean): Rules => ({
  allocation,
  pricing,
  ...(isAccount && { scope: "account" }),
});

/** The currencies of the prices that begin before a time. */
export const currenciesOf = ({ sources }: Inputs, until: Sql): Sql => sql`
  SELECT DISTINCT upper(currency_code) AS code FROM ${sources.prices} AS p
  WHERE price_start_time < ${until} AND currency_code IS NOT NULL`;

/** For settings that name none. */
export const currencyAmong = (found: readonly Row[]): string =>
  (found.length === 1 && found[0]?.code) || "USD";

/** For a row `u` with a `sku_name` and a `billing_date`. */
export function discountPercent(discounts: Rules["pricing"]["discounts"]): Sql {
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

function refuseConflictingPrices(conflicts: Conflict[], currency: string): void {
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
      "Correct the price table so that their periods do not overlap. No costs were written from that day on.",
    ].join("\n"),
  );
}

/** A usage row may start after midnight of the day that it is dated. */
export const pricedUntil = (range: DayRange): Sql =>
  timeBounds({ since: 0, until: spanOf(range).until + 2 * DAY_MS }).until;

/** Stages `usage` and `bills` from the staged records of the range. */
export async function priceRecords(inputs: Inputs, given: Rules, range: DayRange): Promise<Priced> {
  const { engine, sources } = inputs;
  const until = pricedUntil(range);
  const currency = given.pricing.currency ?? currencyAmong(await engine.query(currenciesOf(inputs, until)));
  const bindings = {
    ...sources,
    ...dayBounds(range),
    until,
    cloud_on_bills: cloudOnBills(inputs),
    currency: literal(currency),
    discount_percent: discountPercent(given.pricing.discounts),
    auto_stop_minutes: numeric(given.allocation.auto_stop_minutes),
  };
  const file = (name: string): Sql => sqlFile(`charge/allocation/1_bill/${name}`, bindings);
  await perform(engine, [
    ["define", "prices", file("1_prices")],
    ["stage", "usage", file("2_usage")],
    ["define", "cloud_costs", file("4_cloud_costs")],
    ["stage", "bills", file("5_bills")],
  ]);
  const pricing = { currency, discounts: given.pricing.discounts };
  const rules = inScope({ allocation: given.allocation, pricing }, given.scope === "account");
  return { ...inputs, rules, currency };
}

export type BillChecks = { conflicts: Conflict; extents: Extent };

export const billChecks = (): Record<keyof BillChecks, Sql> => ({
  conflicts: sqlFile("charge/allocation/1_bill/3_price_conflicts"),
  extents: sqlFile(EXTENTS),
});

/** Refuses a bill that two prices claim, given the rows of its `billChecks`. */
export function acceptBill(
  priced: Priced,
  { conflicts, extents }: { conflicts: Conflict[]; extents: Extent[] },
): Billed {
  refuseConflictingPrices(conflicts, priced.currency);
  return { ...priced, extents };
}

/** The bill of a range, as the sources alone give it. */
export async function stageBills(inputs: Inputs, rules: Rules, range: DayRange): Promise<Billed> {
  await stageRecords(inputs, range);
  const priced = await priceRecords(inputs, rules, range);
  return acceptBill(priced, await readAll<BillChecks>(inputs.engine, billChecks()));
}
