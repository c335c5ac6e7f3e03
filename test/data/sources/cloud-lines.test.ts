// What each kind of line in a cloud's export costs, and what is said of those that are not charged.
import { expect, test } from "vitest";
import { sql } from "../../../src/base/sql/sql.js";
import { settingsSchema } from "../../../src/data/settings/schema.js";
import { sourceSpecs } from "../../../src/data/sources/specs.js";
import { price } from "../../support/rows.js";
import { awsLine, azureLine, focusLine, gcpLine, linesOf } from "./cloud.js";
import { csv, jsonLines, useExports } from "./files/folder.js";

const { openAll, read } = useExports();
const W1 = { SqlEndpointId: "w1" };
const charged = async (files) => {
  const { rows, warnings } = await read("cloud_cost", files);
  return [linesOf(rows), ...warnings];
};
const costs = (amount: number) => [`2026-03-04 w1 ${amount}`];
const saying = (words: RegExp) => expect.stringMatching(words);
const aws = (type: string, cost: string, tags: object, more = {}) =>
  awsLine(cost, tags, { line_item_line_item_type: type, ...more });
const net = (line_item_net_unblended_cost: string | null) => ({ line_item_net_unblended_cost });

test("AWS's discount lines lower the cost that they are tagged for, and the untagged ones are named", async () => {
  const lines = [
    aws("Usage", "100", W1),
    aws("EdpDiscount", "-10", W1),
    aws("PrivateRateDiscount", "-14", W1),
    aws("NovelDiscount", "-1", W1),
    aws("EdpDiscount", "-30", {}),
    aws("SppDiscount", "-0.5", {}),
    aws("EdpDiscount", "-70", W1, { line_item_legal_entity: "Databricks, Inc." }),
  ];
  expect(await charged({ "old.csv": csv(lines), "older.csv": csv(lines) })).toEqual([
    costs(75),
    saying(/^older.csv has discounts of -30.50 USD without Databricks' tags/),
  ]);
});

test.each(["0", null])("net costs are not discounted again by lines whose net cost is %s", async (none) => {
  const files = {
    "cur-00001.csv": csv([aws("Usage", "100", W1, net("75"))]),
    "cur-00002.csv": csv([aws("EdpDiscount", "-25", W1, net(none)), aws("EdpDiscount", "-9", {}, net(none))]),
  };
  expect(await charged(files)).toEqual([costs(75)]);
});

test("a net cost of 0 is free usage, unless nothing in the day's lines shows that net costs are filled", async () => {
  const free = aws("Usage", "5", W1, net("0"));
  expect(await charged({ "a.csv": csv([free, aws("Usage", "2", {}, net("1.5"))]) })).toEqual([costs(0)]);
  expect(await charged({ "a.csv": csv([free]) })).toEqual([
    costs(5),
    saying(/net cost of 0 on every line on 2026-03-04.* discount_total_discount/),
  ]);
  expect(await charged({ "a.csv": csv([{ ...free, discount_total_discount: "-5" }]) })).toEqual([costs(0)]);
  expect(await charged({ "a.csv": csv([aws("Usage", "5", W1, net(null))]) })).toEqual([costs(5)]);
});

test.each([
  [awsLine, "line_item_line_item_type", "Credit"],
  [azureLine, "chargeType", "Refund"],
  [focusLine, "ChargeCategory", "Adjustment"],
])(
  "a credit with Databricks' tags is named, and counts once it is called usage: %#",
  async (line, column, type) => {
    const file = (name) =>
      csv([line("9", W1), line("-2", W1, { [column]: name }), line("-4", {}, { [column]: type })]);
    expect(await charged({ "a.csv": file(type) })).toEqual([
      costs(9),
      saying(new RegExp(`1 line of the type "${type}" with Databricks' tags, for -2.00 USD`)),
    ]);
    expect(await charged({ "a.csv": file("Usage") })).toEqual([costs(7)]);
  },
);

test("an older report from before the tags were activated adds nothing, and replaces nothing", async () => {
  const header =
    "lineItem/UsageStartDate,lineItem/LineItemType,lineItem/CurrencyCode,lineItem/UnblendedCost,lineItem/ResourceId";
  const files = {
    "1.csv": `${header}\n2026-01-05T10:00:00Z,Usage,USD,2,i-1\n`,
    "2.csv": `${header},resourceTags/user:team\n2026-02-10T10:00:00Z,Usage,USD,3,i-1,x\n`,
    "3.csv": `${header},resourceTags/user:SqlEndpointId\n2026-03-04T10:00:00Z,Usage,USD,7,i-1,w1\n`,
    "4.csv": `${header}\n2026-03-04T10:00:00Z,Usage,USD,7,i-1\n`,
  };
  expect(await charged(files)).toEqual([
    costs(7),
    saying(/^2.csv \(with 1 other export\) has no column for any .* from 2026-01-05 to 2026-02-10/),
  ]);
});

const azure = (cost: string, PricingModel: string, chargeType = "Usage", tags: object = W1) =>
  azureLine(cost, tags, { PricingModel, chargeType });

test.each([
  ["true", azure("6", "Reservation")],
  ["true", azure("6", "SavingsPlan", "Usage", {})],
  ["true", azure("0", "SavingsPlan", "UnusedSavingsPlan", {})],
  ["false", azure("0", "Reservation")],
  [
    "false",
    { ...azure("900", "Reservation", "Purchase", {}), date: "03/01/2026" },
    azure("0", "Reservation", "Usage", {}),
  ],
  [null, azure("900", "OnDemand", "Purchase", {})],
])("a line in any part tells that an Azure delivery's is_amortized is %s: %#", async (expected, ...lines) => {
  const other = { ...azure("1", "OnDemand"), date: "03/05/2026" };
  const { rows } = await read("cloud_cost", {
    "part_0_0001.csv": csv(lines),
    "part_1_0001.csv": csv([other]),
  });
  expect([...new Set(rows.map(({ is_amortized }) => is_amortized))]).toEqual([expected]);
});

test("actual cost gets a warning until amortized cost is beside it, which counts whatever its name", async () => {
  const actual = { "z.csv": csv([azure("0", "Reservation"), azure("1", "OnDemand")]) };
  expect(await charged(actual)).toEqual([
    costs(1),
    saying(/^z.csv holds actual cost, under which 1 line of/),
  ]);
  const amortized = { "a.csv": csv([azure("6", "Reservation"), azure("1", "OnDemand")]) };
  expect(await charged({ ...actual, ...amortized })).toEqual([costs(7)]);
});

test("Google's credits for commitments lower the cost, and a warning has their amount", async () => {
  const credits = { COMMITTED_USAGE_DISCOUNT: -4, PROMOTION: -1, COMMITTED_USAGE_DISCOUNT_DOLLAR_BASE: -2.5 };
  expect(
    await charged({ "a.json": jsonLines([gcpLine("10", W1, credits), gcpLine("9", {}, credits)]) }),
  ).toEqual([costs(2.5), saying(/has 6.50 USD of Databricks' machines covered by commitments/)]);
});

const IN_EUROS = {
  azure: azureLine("9", W1, { billingCurrency: "EUR", costInUsd: "10" }),
  focus: focusLine("9", W1, { BillingCurrency: "EUR", x_EffectiveCostInUsd: "10" }),
  gcp: gcpLine("12", W1, { PROMOTION: -3 }, { currency: "EUR", currency_conversion_rate: "0.9" }),
  "Google's FOCUS": {
    ...focusLine("9", {}, { BillingCurrency: "EUR", x_CurrencyConversionRate: "0.9" }),
    x_Labels: [{ Key: "sqlendpointid", Value: "w1" }],
  },
  "no dollars": azureLine("9", W1, { billingCurrency: "EUR", costInUsd: "0" }),
};

test.each([
  ["azure", ["USD"], undefined, "10 USD"],
  ["focus", ["USD", "EUR"], undefined, "10 USD"],
  ["gcp", ["USD"], "USD", "10 USD"],
  ["Google's FOCUS", ["USD"], undefined, "10 USD"],
  ["azure", ["EUR"], undefined, "9 EUR"],
  ["azure", ["USD", "EUR"], "EUR", "9 EUR"],
  ["no dollars", ["USD"], undefined, "9 EUR"],
])(
  "%s in euros, with prices in %s and the setting %s, costs %s",
  async (name, priced, currency, expected) => {
    const settings = settingsSchema.parse({ pricing: { currency } });
    const specs = sourceSpecs(settings).filter((spec) => ["prices", "cloud_cost"].includes(spec.name));
    const prices = priced.map((currency_code) => ({ ...price({ amount: "1" }), currency_code }));
    const { result } = await openAll(
      specs,
      { "a.csv": csv([IN_EUROS[name]]), "prices.jsonl": jsonLines(prices) },
      (engine, { cloud_cost }) =>
        engine.query(sql`SELECT CAST(cost AS STRING) AS cost, currency_code FROM ${cloud_cost}`),
      settings,
    );
    expect(result.map(({ cost, currency_code }) => `${cost.replace(/\.0+$/, "")} ${currency_code}`)).toEqual([
      expected,
    ]);
  },
);
