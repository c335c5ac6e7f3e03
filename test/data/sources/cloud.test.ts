import { basename } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { date, scratch, sql } from "../../../src/base/sql/sql.js";
import { run } from "../../../src/charge/run/run.js";
import { settingsSchema } from "../../../src/data/settings/schema.js";
import { cloudWarnings } from "../../../src/data/sources/cloud/remarks.js";
import { recognise } from "../../../src/data/sources/files/recognise.js";
import { sourceSpecs } from "../../../src/data/sources/specs.js";
import { openTables } from "../../../src/data/sources/tables.js";
import { FOCUS_COLUMNS } from "../../../src/publish/export/focus-columns.js";
import { cloudCost, price, statement, usage } from "../../support/rows.js";
import { useWorlds } from "../../support/world.js";
import { awsLine, azureLine, EXPECTED, EXPORTS, focusLine, linesOf } from "./cloud.js";
import { csv, jsonLines, useExports } from "./files/folder.js";

const { open, openAll, read } = useExports();
const { newWorld } = useWorlds();
const account = { scope: "account" };
const W1 = { SqlEndpointId: "w1" };

test.each([
  ["aws", "AWS"],
  ["azure", "AZURE"],
  ["gcp", "GCP"],
  ["focus", "AZURE"],
])("an export of %s gives the machines' cost by resource, and nothing else", async (name, cloud) => {
  const { rows, warnings } = await read("cloud_cost", { "a.csv": csv(EXPORTS[name]) }, account);
  expect(linesOf(rows)).toEqual(EXPECTED);
  for (const row of rows)
    expect(row).toMatchObject({ cloud, usage_date: "2026-03-04", currency_code: "USD", workspace_id: null });
  expect(warnings).toEqual([]);
});

test("the default scope leaves out clusters and pools, and an export beats Databricks' own table", async () => {
  const own = [
    cloudCost({ cost: "9", day: "2026-03-04" }),
    cloudCost({ cost: "7", day: "2026-03-05" }),
    cloudCost({ cost: "5", usage_metadata: { cluster_id: "c1" } }),
  ];
  const { rows } = await read("cloud_cost", { "a.csv": csv(EXPORTS.azure), "b.jsonl": jsonLines(own) });
  expect(linesOf(rows)).toEqual([EXPECTED[0], EXPECTED[3], "2026-03-05 w1 7"]);
});

test("Parquet with floats and a map, and the older report with a column for each tag, prefer net cost", async () => {
  const { rows } = await read("cloud_cost", {
    "a.parquet": {
      parquet: `SELECT TIMESTAMP '2026-03-04 10:00:00' AS line_item_usage_start_date, 'Usage' AS line_item_line_item_type,
        'USD' AS line_item_currency_code, 2::DOUBLE AS line_item_unblended_cost, 0.1::DOUBLE AS line_item_net_unblended_cost,
        MAP {'user_sql_endpoint_id': 'w1'} AS resource_tags FROM range(3)`,
    },
    "b.csv":
      "lineItem/UsageStartDate,lineItem/LineItemType,lineItem/CurrencyCode,lineItem/UnblendedCost,resourceTags/user:SqlEndpointId\n" +
      "2026-03-04T10:00:00Z,Usage,USD,1.5E-1,w2\n",
  });
  expect(rows.map(({ cost }) => cost)).toEqual(["0.300000000000000000", "0.150000000000000000"]);
});

test("the parts of a delivery add up, and of two deliveries that reach the same date the later counts", async () => {
  const part = (cost) => csv([awsLine(cost, W1)]);
  const { result, warnings } = await open(
    "cloud_cost",
    { "05T01/cur-00001.csv": part("1"), "05T09/cur-00001.csv": part("2"), "05T09/cur-00002.csv": part("2") },
    (engine, { cloud_cost }) =>
      engine.query(
        sql`SELECT CAST(cost AS INT) AS cost, source_file FROM ${cloud_cost} WHERE cost IS NOT NULL`,
      ),
  );
  expect(result.map(({ cost, source_file }) => [cost, basename(source_file)])).toEqual([["4", "cur-*.csv"]]);
  expect(warnings).toEqual([expect.stringMatching(/^05T01.* and 05T09.* reach the same date but differ/)]);
});

const knownBy = (rows) =>
  rows.map((row) => [row.billing_period, row.cloud_account, row.machine_id, row.is_amortized]);

test.each([
  [
    awsLine("1", W1, {
      bill_billing_period_start_date: "2026-04-01T00:00:00Z",
      line_item_usage_account_id: "012345678901",
      line_item_resource_id: "i-0a",
    }),
    ["2026-04-01", "012345678901", "i-0a", "true"],
  ],
  [
    azureLine("1", W1, { billingPeriodStartDate: "04/01/2026", SubscriptionId: "AB", ResourceId: "/VMs/A" }),
    ["2026-04-01", "ab", "/vms/a", null],
  ],
  [
    focusLine("1", W1, {
      BillingPeriodStart: "2026-04-01T00:00Z",
      SubAccountId: "/subscriptions/ab",
      ResourceId: "arn:aws:ec2:eu-west-1:1:instance/i-0a",
    }),
    ["2026-04-01", "ab", "i-0a", "true"],
  ],
  [awsLine("1", { ClusterId: "c1", DatabricksInstancePoolId: "p1" }), [null, null, "c1", "true"]],
  [awsLine("1", {}, { line_item_resource_id: "i-0a" }), [null, null, "i-0a", "true"]],
  [
    { ...cloudCost({ cost: "1" }), billing_period: "2026-04-01", machine_id: "m", is_amortized: "TRUE" },
    ["2026-04-01", null, "m", "true"],
  ],
])("a line is known by its period, account and machine, whatever its tags: %#", async (line, expected) => {
  const { rows } = await read("cloud_cost", { "a.csv": csv([line]) }, account);
  expect(knownBy(rows)).toEqual([expected]);
});

test("of two deliveries that reach the same date, a machine counts once although it is tagged anew", async () => {
  const machine = (id, tags) => awsLine("10", tags, { line_item_resource_id: id });
  const files = {
    "a.csv": csv(["i-1", "i-2", "i-3"].map((id) => machine(id, { ClusterId: "c1" }))),
    "b.csv": csv([machine("i-1", { ClusterId: "c1", DatabricksInstancePoolId: "p1" }), machine("i-2", {})]),
  };
  const { rows } = await read("cloud_cost", files, account);
  expect(linesOf(rows)).toEqual(["2026-03-04 c1 10", "2026-03-04 p1 10"]);
});

test("Azure's dates have the day first where one of them shows it", async () => {
  const lines = ["04/03/2026", "13/03/2026"].map((date) => azureLine("1", W1, { date }));
  const { rows } = await read("cloud_cost", { "a.csv": csv(lines) });
  expect(linesOf(rows)).toEqual(["2026-03-04 w1 1", "2026-03-13 w1 1"]);
});

test.each([
  [
    [{ ...azureLine("1", W1), meterCategory: undefined, meterId: "m" }],
    /Azure cost export, but lacks MeterCategory/,
  ],
  [[{ ...awsLine("1", W1), resource_tags: undefined }], /AWS cost and usage report, but lacks resource_tags/],
  [
    [awsLine("0", W1, { line_item_line_item_type: "DiscountedUsage" })],
    /a.csv.* has no reservation_effective_cost/,
  ],
  [[azureLine("1", W1, { tags: "{SqlEndpointId=w1}" })], /a.csv: the tags .* are not JSON/],
  [[azureLine("1", W1), azureLine("much", W1)], /line 3, column costInBillingCurrency/],
  [["01/03/2026", "02/03/2026"].map((date) => azureLine("1", W1, { date })), /one day of each month/],
])("what would be misread is refused: %#", async (lines, message) => {
  const reading = read("cloud_cost", { "a.csv": csv(JSON.parse(JSON.stringify(lines))) });
  await expect(reading).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
});

test.each([
  [awsLine, "line_item_line_item_type"],
  [azureLine, "chargeType"],
  [focusLine, "ChargeCategory"],
])("lines of an unknown type are charged to nobody, and a warning adds them up: %#", async (line, column) => {
  const lines = [
    line("1", W1, { [column]: "USAGE" }),
    line("1200.25", W1, { [column]: "Novel" }),
    line("0.5", {}, { [column]: "Novel" }),
    line("7", W1, { [column]: "Tax" }),
  ];
  const { rows, warnings } = await read("cloud_cost", { "a.csv": csv(lines) });
  expect(linesOf(rows)).toEqual(["2026-03-04 w1 1"]);
  expect(warnings).toEqual([
    expect.stringMatching(/^a.csv has 2 lines of the unknown type "Novel", for 1,200.75 USD/),
  ]);
});

test("an unknown type counts in all parts of a delivery, but not in one that is restated", async () => {
  const novel = (cost) => azureLine(cost, W1, { chargeType: "Novel" });
  const { warnings } = await read("cloud_cost", {
    "old.csv": csv([novel("1")]),
    "new-00001.csv": csv([novel("2"), azureLine("1", W1, { date: "03/05/2026" })]),
    "new-00002.csv": csv([novel("4")]),
  });
  expect(warnings).toEqual([expect.stringMatching(/^new-\*.csv has 2 lines .* for 6.00 USD/)]);
});

test("a table's lines of an unknown type get the same warning, for the days that are read", async () => {
  const spec = {
    ...sourceSpecs(settingsSchema.parse({})).find(({ name }) => name === "cloud_cost"),
    table: "cur",
  };
  const lines = ["Usage", "Novel", "Novel"].map((ChargeCategory) =>
    focusLine("1.5", W1, { ChargeCategory, ChargePeriodStart: "2026-03-04" }),
  );
  const names = Object.keys(lines[0]);
  const { result } = await openAll([], {}, async (engine) => {
    const columns = names.map((name) => ({ name, type: "STRING" }) as const);
    await engine.load("lines", columns, lines);
    await engine.execute(sql`CREATE VIEW cur AS FROM ${scratch("lines")}`);
    // The first query asks for the columns, as only Spark can.
    const answers = [[{ type: `struct<${names.map((name) => `${name}:string`)}>` }]];
    const query = async (text) => answers.shift() ?? engine.query(text);
    const sources = await openTables({ query, queries: (all) => Promise.all(all.map(query)) }, [spec]);
    const warningsFor = (day) =>
      cloudWarnings(engine, sql`FROM (${sources.cloudRemarks}\n) WHERE usage_date = ${date(day)}`);
    return [await warningsFor("2026-03-04"), await warningsFor("2026-03-05")];
  });
  expect(result).toEqual([
    [expect.stringMatching(/^cur has 2 lines of the unknown type "Novel", for 3.00 USD/)],
    [],
  ]);
});

test("an accent of Windows-1252 is read although it first comes after a megabyte", async () => {
  const lines = [
    focusLine("1", W1, { BilledCost: "0".repeat(1 << 20) }),
    focusLine("2", { SqlEndpointId: "é" }),
  ];
  const { rows } = await read("cloud_cost", { "a.csv": Buffer.from(csv(lines), "latin1") });
  expect(linesOf(rows)).toEqual(["2026-03-04 w1 1", "2026-03-04 é 2"]);
});

test.each([
  ["a.csv", csv, "a.csv, last line"],
  ["a.csv.gz", (lines) => gzipSync(csv(lines), { level: 1 }), "a.csv.gz, last line"],
  ["a.jsonl", jsonLines, "a.jsonl"],
])("a row beyond the limit is refused as that in %s", async (name, write, place) => {
  const lines = ["0", "0".repeat(33 << 20)].map((BilledCost) => focusLine("1", W1, { BilledCost }));
  await expect(read("cloud_cost", { [name]: write(lines) })).rejects.toThrow(
    `${place}: a row holds more than 16 MB`,
  );
});

test("rows up to the limit all count, wherever the reader's buffer ends", async () => {
  const lines = [15e6, 4e6, 14e6].map((size) => focusLine("1", W1, { BilledCost: "0".repeat(size) }));
  const { rows } = await read("cloud_cost", { "a.csv": csv(lines) });
  expect(linesOf(rows)).toEqual(["2026-03-04 w1 3"]);
});

test("an export without Databricks' tags says so", async () => {
  const { warnings } = await read("cloud_cost", { "a.csv": csv([awsLine("1", { Team: "a" })]) });
  expect(warnings).toEqual([expect.stringMatching(/No line .* has the tags of a warehouse/)]);
});

test("a run charges an export's cost to the warehouse's users, and a later delivery restates it", async () => {
  const world = await newWorld(
    { usage: [usage({ dbu: "1" })], prices: [price({ amount: "1" })], history: [statement({ user: "ann" })] },
    {},
    { embeddedOnly: true },
  );
  const line = (cost, date) => azureLine(cost, W1, { date, tags: '"SqlEndpointId":\u00a0"w1"' });
  world.file("exports/z-first.csv", csv([line("2", "03/10/2026")]));
  await run(world.options);
  world.file(
    "exports/second.csv",
    csv([line("3", "03/10/2026"), azureLine("9", {}, { date: "03/11/2026" })]),
  );
  await run(world.options);
  expect(await world.rows("cost_agg_day")).toMatchObject([{ user_name: "ann", cloud_cost: "3.00" }]);
});

test("the product's own FOCUS export is no source", () => {
  expect(recognise(FOCUS_COLUMNS.map(({ name }) => name))).toBeUndefined();
});
