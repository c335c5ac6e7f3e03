import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { literal, sql } from "../../../src/base/sql/sql.js";
import { Money, sum } from "../../../src/base/values/money.js";
import { run } from "../../../src/charge/run/run.js";
import { exportTable } from "../../../src/publish/export/export.js";
import { regionOfSku } from "../../../src/publish/export/regions.js";
import { cost } from "../../charge/payers/directory/costs.js";
import { oneWarehouseEach } from "../../support/cases.js";
import { cloudCost, DAY, price, SKU, statement, usage } from "../../support/rows.js";
import { useWorlds, type World } from "../../support/world.js";
import { exportedRows } from "./exported.js";

const { newWorld } = useWorlds();
const three = () => ["ann", "bob", "eve"].map((name) => statement({ user: `${name}@example.com` }));
const PRO = "ENTERPRISE_SQL_PRO_COMPUTE_EUROPE_FRANKFURT";
const ODD_ID = "\x1e1\x1f\x1e";
let world: World;
let rows: Record<string, string | null>[];

const on = (warehouse: string, wanted: object = {}) =>
  rows.filter(
    (row) => row.ResourceId === warehouse && Object.entries(wanted).every(([key, held]) => row[key] === held),
  );
const total = (some: typeof rows, column = "BilledCost") => sum(some.map((row) => row[column])).toFixed();
const nearly = (amount: string) => new Money(amount).toDecimalPlaces(10).toFixed();

beforeAll(async () => {
  const cases = oneWarehouseEach({
    plain: { usage: [usage({ dbu: 100 })], history: three(), cloud_cost: [cloudCost({ cost: 10 })] },
    mixed: {
      usage: [usage({ dbu: 100.004 }), usage({ dbu: 10, sku: "DEAR" }), usage({ dbu: 500, sku: "NEW" })],
      history: three(),
    },
    cancelled: {
      usage: [usage({ dbu: 20 }), usage({ dbu: -7.875, sku: "DEAR" }), usage({ dbu: -12.125, sku: "NEW" })],
      history: three(),
    },
    free: { usage: [usage({ dbu: 10, sku: "FREE" })], history: three() },
    vast: { usage: [usage({ dbu: 987654321.01, sku: "DEAR" })], history: three() },
    pro: { usage: [usage({ dbu: 0.02, sku: PRO })] },
    nobody: { usage: [usage({ dbu: -1 })] },
    cloud: { cloud_cost: [cloudCost({ cost: 3 })] },
  });
  const prices = [
    price({ amount: 0.7 }),
    price({ amount: 2, list: 3, sku: "DEAR" }),
    price({ amount: 0.3, sku: "FREE" }),
    price({ amount: 0.72, sku: PRO }),
  ];
  const discounts = [
    { sku: "DEAR", percent: 10 },
    { sku: "FREE", percent: 100 },
  ];
  world = await newWorld({ ...cases, prices }, { pricing: { discounts } });
  await run(world.options);
  await world.insert("cost_agg_day", [
    cost("ann", "4.00", "2025-12-31", { warehouse_id: "adopted", user_id: ODD_ID }),
  ]);
  const period = (value: string, share_percent: string, start_date: string) => ({
    user_name: "ann@example.com",
    organizational_entity_name: "department",
    organizational_entity_value: value,
    ...{ share_percent, start_date },
  });
  await world.insert("membership_history", [
    period('R"D', "100", "2025-01-01"),
    period("Ops", "40", DAY),
    period("Sales", "60", DAY),
  ]);
  rows = await exportedRows(world, "focus");
});

test("each row of cost_agg_day is there to the cent", async () => {
  const charges = await world.rows("cost_agg_day");
  expect(charges).toHaveLength(19);
  for (const { warehouse_id, user_name, dbu, dbu_cost, cloud_cost } of charges) {
    const own = on(warehouse_id, { x_UserName: user_name });
    expect([total(own), total(own, "ConsumedQuantity")]).toEqual([
      sum([dbu_cost, cloud_cost]).toFixed(),
      new Money(dbu).toFixed(),
    ]);
  }
});

test("price times quantity is the cost, with discounts, refunds and several SKUs", () => {
  const priced = rows.filter((row) => row.ListUnitPrice);
  expect(new Set(priced.map((row) => row.ResourceId)).size).toBe(7);
  for (const row of priced) {
    const gap = (unitPrice: string, amount: string) =>
      new Money(row.PricingQuantity).times(unitPrice).minus(amount).abs().toNumber();
    expect(gap(row.ContractedUnitPrice, row.ContractedCost)).toBeLessThan(1e-11);
    expect(gap(row.ListUnitPrice, row.ListCost)).toBeLessThan(1e-11);
    expect(row.ContractedCost).toBe(row.BilledCost);
  }
  // 0.02 DBU at 0.72 are billed as 0.01.
  expect(on("pro")).toMatchObject([{ ConsumedQuantity: "0.02000000", PricingQuantity: "0.013888888888" }]);
  expect(["BilledCost", "ListCost"].map((name) => total(on("free"), name))).toEqual(["0", "3"]);
});

test("a SKU's name gives its details and region, and its workspace's other rows share the region", () => {
  expect(Object.entries(on("pro")[0]).slice(-8)).toEqual([
    ["x_UserId", "(unattributed)"],
    ["SkuMeter", "COMPUTE_TIME"],
    ["SkuPriceDetails", '{"x_Plan":"ENTERPRISE","x_WarehouseType":"PRO"}'],
    ["ServiceSubcategory", "Data Warehouses"],
    ["RegionId", "eu-central-1"],
    ["RegionName", "Europe Frankfurt"],
    ["x_Product", "SQL"],
    ["x_Basis", "none"],
  ]);
  expect(on("cloud")).toMatchObject([
    {
      SkuMeter: null,
      SkuPriceDetails: null,
      ServiceSubcategory: "Virtual Machines",
      RegionId: "eu-central-1",
    },
  ]);
});

test.each([
  ["AWS", "PREMIUM_SERVERLESS_SQL_COMPUTE_US_EAST_N_VIRGINIA", "us-east-1"],
  ["GCP", "PREMIUM_SQL_PRO_COMPUTE_EUROPE_FRANKFURT", "europe-west3"],
  ["AZURE", "PREMIUM_SQL_PRO_COMPUTE_US_EAST_2", "eastus2"],
  ["AZURE", "PREMIUM_SQL_PRO_COMPUTE_US_NORTH_CENTRAL", "northcentralus"],
  ["AZURE", "PREMIUM_SERVERLESS_SQL_COMPUTE_EU_WEST", "westeurope"],
  ["AZURE", "PREMIUM_SQL_PRO_COMPUTE_UK_SOUTH", "uksouth"],
  ["AZURE", "PREMIUM_SQL_PRO_COMPUTE_US_GOV_ARIZONA", "usgovarizona"],
  ["AWS", "PREMIUM_SQL_PRO_COMPUTE_AP_ATLANTIS", "AP_ATLANTIS"],
  ["AWS", "PREMIUM_SQL_COMPUTE", undefined],
])("on %s, %s is in %s", (cloud, sku, id) => expect(regionOfSku(cloud, sku)?.id).toBe(id));

test("the settings name the invoice issuers and a workspace's region", async () => {
  const { SubAccountId } = on("pro")[0];
  const config = world.file(
    "issuer.yml",
    `export:\n  invoice_issuer: Microsoft\n  cloud_invoice_issuer: Reseller\n  regions: { ${SubAccountId}: eu-north-1 }\n`,
  );
  const set = await exportedRows(world, "focus", {
    config,
    db: join(world.folder, "chargeback.duckdb"),
    from: DAY,
  });
  expect(
    new Set(set.map((row) => `${row.ServiceProviderName}, ${row.InvoiceIssuerName}, ${row.RegionId}`)),
  ).toEqual(new Set(["Databricks, Microsoft, eu-north-1", "Amazon Web Services, Reseller, eu-north-1"]));
  expect(on("pro")[0].InvoiceIssuerName).toBe("Databricks");
});

test("a split row keeps the origin's dimensions, and its ratios sum to 1", () => {
  const split = on("plain", { x_CostKind: "dbu" });
  expect(split[0]).toMatchObject({
    BilledCost: "23.34000000",
    ListCost: "23.340000000000",
    BillingCurrency: "USD",
    BillingPeriodStart: "2026-03-01T00:00:00Z",
    BillingPeriodEnd: "2026-04-01T00:00:00Z",
    ChargePeriodStart: "2026-03-10T00:00:00Z",
    ChargePeriodEnd: "2026-03-11T00:00:00Z",
    ServiceProviderName: "Databricks",
    HostProviderName: "Amazon Web Services",
    SkuId: SKU,
    AllocatedMethodId: "daily",
    AllocatedResourceId: "ann@example.com",
    AllocatedTags: '{"chargeback/department":"Ops 40%, Sales 60%"}',
  });
  const ratios = split.map(
    (row) => /^{"Elements":\[{"AllocatedRatio":([\d.]+)}]}$/.exec(row.AllocatedMethodDetails)[1],
  );
  expect(sum(ratios).toFixed()).toBe("1");
});

test("each SKU keeps its own quantity, price and saving, and the main one takes the rounding", () => {
  const totals = (SkuId: string) =>
    ["ConsumedQuantity", "PricingQuantity", "BilledCost", "ListCost"].map((name) =>
      nearly(total(on("mixed", { SkuId }), name)),
    );
  expect([SKU, "DEAR", "NEW"].map(totals)).toEqual([
    ["100", "100", "70", "70"],
    ["10", "10", "18", "30"],
    ["500", "500", "0", "0"],
  ]);
  expect(on("mixed", { SkuId: "DEAR" })[0]).toMatchObject({
    ListUnitPrice: "3.000000000000",
    ContractedUnitPrice: "1.800000000000",
  });
  expect(on("mixed", { SkuId: "NEW" })[0]).toMatchObject({ x_CostKind: "unpriced_dbu", SkuPriceId: null });
});

test("lines whose DBUs cancel out are still shown", () => {
  expect([SKU, "DEAR", "NEW"].map((SkuId) => total(on("cancelled", { SkuId }), "ConsumedQuantity"))).toEqual([
    "20",
    "-7.875",
    "-12.125",
  ]);
});

test("cloud cost has rows of its own, and cost that nobody carries is the unallocated remainder", () => {
  expect(on("cloud")).toMatchObject([
    { x_CostKind: "cloud", BilledCost: "3.00000000", InvoiceIssuerName: "Amazon Web Services" },
  ]);
  expect(on("nobody")).toMatchObject([
    { BilledCost: "-0.70000000", AllocatedResourceId: null, x_UserName: "(unattributed)" },
  ]);
});

test("an adopted row has no SKU, and the entities of its own day", () => {
  expect(on("adopted")).toMatchObject([
    {
      SkuId: null,
      x_UserId: ODD_ID,
      AllocatedMethodId: "adopted",
      ListCost: "4.000000000000",
      BillingPeriodEnd: "2026-01-01T00:00:00Z",
    },
  ]);
  expect(JSON.parse(on("adopted")[0].AllocatedTags)).toEqual({ "chargeback/department": 'R"D' });
});

test("in Parquet the periods are instants", async () => {
  const out = join(world.folder, "focus.parquet");
  await exportTable({ ...world.options, name: "focus", out, from: DAY });
  const periods = sql`SELECT DISTINCT CAST(ChargePeriodEnd AS STRING) AS ends FROM read_parquet(${literal(out)})`;
  expect(await world.query(periods)).toEqual([{ ends: "2026-03-11 00:00:00+00" }]);
});
