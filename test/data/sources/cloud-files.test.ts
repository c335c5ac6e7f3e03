// The clouds' exports in the forms that their files come in, and how their sums are kept.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { run } from "../../../src/index.js";
import { price, statement, usage } from "../../support/rows.js";
import { useWorlds } from "../../support/world.js";
import { awsLine, azureLine, EXPECTED, EXPORTS, gcpLine, linesOf } from "./cloud.js";
import { csv, jsonLines, useExports } from "./files/folder.js";

const { read } = useExports();
const { newWorld } = useWorlds();
const W1 = { SqlEndpointId: "w1" };
const account = { scope: "account" };
const azure = csv(EXPORTS.azure);
const withHeader = (header: string) => azure.replace(/.*/, header);

test.each([
  ["mixed line ends", azure.replace("\n", "\r\n").replace(/\r?\n(?=.)/g, "\r\n")],
  ["a title", `Cost export\n\n${azure}`],
  ["UTF-16", Buffer.from(`\ufeff${azure}`, "utf16le")],
  [
    "German headers",
    withHeader(
      "Datum (Date),Gebührentyp (ChargeType),Zählerkategorie (Meter Category),Kosten (netto) (Cost),Währung (Currency),Tags (Tags)",
    ),
  ],
  [
    "Japanese headers",
    withHeader(
      "日付（Date）,種類 (ChargeType),VM 区分（MeterCategory）,費用 (Cost),通貨 (Currency),タグ (Tags)",
    ),
  ],
])("an Azure export is read with %s", async (_, content) => {
  const { rows, warnings } = await read("cloud_cost", { "a.csv": content }, account);
  expect([linesOf(rows), warnings]).toEqual([EXPECTED, []]);
});

test("between semicolons, Azure's dates may have been turned round", async () => {
  await expect(read("cloud_cost", { "a.csv": csv([azureLine("1", W1)], ";") })).rejects.toThrow(
    /may be 2026-04-03 or 2026-03-04/,
  );
});

test("BigQuery's numbered files add up, also where a key first comes late", async () => {
  const long = gcpLine("0", {}, {}, { sku: { description: "x".repeat(70_000) } });
  const sold = gcpLine("500", W1, {}, { seller_name: "Databricks" });
  const files = {
    billing000000000000: jsonLines([...EXPORTS.gcp.slice(0, 1), long, sold]),
    billing000000000001: gzipSync(jsonLines(EXPORTS.gcp.slice(1))),
  };
  const { rows, warnings } = await read("cloud_cost", files, account);
  expect([linesOf(rows), warnings]).toEqual([EXPECTED, []]);
});

test("a label may have its value before its key", async () => {
  const lines = EXPORTS.gcp.map((line) => ({
    ...line,
    labels: line.labels.map(({ key, value }) => ({ value, key })),
  }));
  expect(linesOf((await read("cloud_cost", { "a.json": jsonLines(lines) }, account)).rows)).toEqual(EXPECTED);
});

test("Google's Parquet has structs and floats, and a correction has the period of its invoice", async () => {
  const parquet = `SELECT TIMESTAMPTZ '2026-03-04 23:00:00Z' AS usage_start_time, {description: 'Compute Engine'} AS service,
    {id: 'lake'} AS project, {month: '202604'} AS invoice, {name: 'vm', global_name: '//compute/1'} AS resource,
    0.3::DOUBLE AS cost, 'USD' AS currency, [{amount: -0.1::DOUBLE}, {amount: -1e-6}] AS credits,
    [{key: 'sqlendpointid', value: 'w1'}] AS labels FROM range(3)`;
  const { rows } = await read("cloud_cost", { "a.parquet": { parquet } });
  expect(rows).toMatchObject([
    {
      usage_date: "2026-03-04",
      cost: "0.599997000000000000",
      billing_period: "2026-04-01",
      cloud_account: "lake",
      machine_id: "//compute/1",
    },
  ]);
});

test.each([
  [{ credits: undefined, labels: [] }, /Google Cloud billing export, but lacks credits/],
  [{ labels: undefined }, /but lacks labels/],
  [{ credits: "[{'amount': -1}]" }, /a.json: a line of 2026-03-04 .* has credits that are not a JSON list/],
  [{ cost: "1e19" }, /a.json cannot be added up/],
])("Google's lines that would be misread are refused: %#", async (columns, message) => {
  const reading = read("cloud_cost", { "a.json": jsonLines([gcpLine("1", W1, {}, columns)]) });
  await expect(reading).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
});

test("a day's later lines alone do not replace its earlier ones, and add up when named as advised", async () => {
  const [early, late] = [4, 5].map((day) =>
    gcpLine(`${day}`, W1, {}, { export_time: `2026-03-0${day} 20:00:00 UTC` }),
  );
  const named = (first, second, lines = [late]) =>
    read("cloud_cost", { [first]: jsonLines([early]), [second]: jsonLines(lines) });
  await expect(named("a.json", "b.json")).rejects.toThrow(/b.json would replace 2026-03-04 of .*a.json/);
  expect(linesOf((await named("a.json", "b.json", [early, late])).rows)).toEqual(["2026-03-04 w1 9"]);
  expect(linesOf((await named("a-00001.json", "a-00002.json")).rows)).toEqual(["2026-03-04 w1 9"]);
});

test("an export is parsed once, and its kept sums give the same cost and warnings", async () => {
  const sources = {
    usage: [usage({ dbu: "1" })],
    prices: [price({ amount: "1" })],
    history: [statement({ user: "ann" })],
  };
  const world = await newWorld(sources, {}, { embeddedOnly: true });
  const line = (cost, line_item_line_item_type) =>
    awsLine(cost, W1, {
      line_item_usage_start_date: "2026-03-10",
      line_item_line_item_type,
      note: "x".repeat(1100),
    });
  const deliver = (cost) =>
    world.file("exports/cur.csv", csv([...Array(999).fill(line(cost, "Usage")), line("4", "Novel")]));
  const folder = join(world.folder, "chargeback.duckdb.parsed");
  const runOnce = async (more = {}) => {
    world.warnings.length = 0;
    const { top_spenders } = await run({ ...world.options, ...more });
    const parts = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".parquet"));
    return {
      cost: top_spenders[0].cloud_cost,
      warnings: world.warnings.filter((warning) => warning.includes("cur.csv")),
      kept: parts.map((name) => `${name} ${statSync(join(folder, name), { bigint: true }).mtimeNs}`),
    };
  };
  deliver("0.01");
  const first = await runOnce();
  expect(first).toEqual({
    cost: "9.99",
    warnings: [expect.stringMatching(/"Novel", for 4.00 USD/), expect.stringMatching(/exactly 1,000 rows/)],
    kept: [expect.any(String)],
  });
  expect(await runOnce()).toEqual(first);
  deliver("0.02");
  expect(await runOnce()).toMatchObject({
    cost: "19.98",
    kept: [expect.not.stringContaining(first.kept[0])],
  });
});
