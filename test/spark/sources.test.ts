// The sources beyond warehouses, and the clouds' exports, as tables.
import { expect, test } from "vitest";
import { withSession } from "../../src/data/session.js";
import { settingsSchema } from "../../src/data/settings/schema.js";
import { openSources } from "../../src/data/sources/open.js";
import { reviewSpecs } from "../../src/data/sources/specs.js";
import { run } from "../../src/index.js";
import { exportQueries } from "../../src/setup/init/queries.js";
import { pull } from "../../src/setup/pull/pull.js";
import { ACCOUNT, expectAccount, readAll } from "../data/sources/account.js";
import { EXPECTED, EXPORTS, focusLine, gcpLine, linesOf } from "../data/sources/cloud.js";
import { jsonLines } from "../data/sources/files/folder.js";
import { DAY, price, statement, usage } from "../support/rows.js";
import { useSparkWorlds } from "./worlds.js";

const { newWorld, newTwin } = useSparkWorlds();
const settings = { scope: "account" };
const specsOf = (names: string[]) =>
  reviewSpecs(settingsSchema.parse(settings)).filter(({ name }) => names.includes(name));
const read = (world, specs) =>
  withSession(world.options, async (session) =>
    readAll(session.engine, specs, await openSources(session, specs)),
  );

test("every source of the account reads the same from its table, its export query and a pull", async () => {
  const specs = specsOf(Object.keys(ACCOUNT));
  const others = { prices: [price({ amount: "1" })], history: [statement({ user: "ann" })] };
  const world = await newWorld({ ...ACCOUNT, ...others }, settings);
  const fromTables = await read(world, specs);
  expectAccount(fromTables);

  for (const query of exportQueries(specs, { from: DAY, to: DAY }).split(";\n").slice(1, -1)) {
    const rows = await world.warehouse.direct(query);
    expect(rows, query).toHaveLength(1);
    expect(JSON.stringify(rows)).not.toContain("never read");
  }

  const laptop = await newTwin({}, settings);
  await pull({ ...laptop.options, env: world.endpoint.env, allSources: true, names: false });
  expect(await read(laptop, specs)).toEqual(fromTables);
  expect(laptop.warnings).toEqual([]);
});

test("a table of AWS, Azure, Google or FOCUS costs gives what its files do", async () => {
  const world = await newWorld({}, settings);
  const types = {
    resource_tags: "MAP<STRING,STRING>",
    line_item_usage_start_date: "TIMESTAMP",
    line_item_unblended_cost: "DOUBLE",
    service: "STRUCT<id:STRING,description:STRING>",
    invoice: "STRUCT<month:STRING>",
    credits: "ARRAY<STRUCT<name:STRING,amount:DOUBLE,type:STRING>>",
    labels: "ARRAY<STRUCT<key:STRING,value:STRING>>",
  };
  const readTable = async (name: string, lines: object[]) => {
    const columns = Object.keys(lines[0]).map((column) => `${column} ${types[column] ?? "STRING"}`);
    const text = jsonLines(lines).replace(/(unblended_cost":)"(.*?)"/g, "$1$2");
    world.warehouse.setTable(
      "billing.cloud_infra_cost",
      "json",
      world.file(`${name}.jsonl`, text),
      columns.join(),
    );
    return (await read(world, specsOf(["cloud_cost"]))).cloud_cost;
  };
  for (const [name, lines] of Object.entries(EXPORTS))
    expect(linesOf(await readTable(name, lines)), name).toEqual(EXPECTED);
  const inEuros = gcpLine("12", { ClusterId: "c1" }, { COMMITTED_USAGE_DISCOUNT: -3 }, { currency: "EUR" });
  expect(await readTable("euros", [{ ...inEuros, currency_conversion_rate: "0.9" }])).toMatchObject([
    {
      cost: "10.000000000000000000",
      currency_code: "USD",
      billing_period: "2026-03-01",
      cloud_account: "lake",
    },
  ]);
  await expect(readTable("bad", [{ ...EXPORTS.azure[0], tags: "{a=b}" }])).rejects.toThrow(/are not JSON/);
});

test("a run charges such a table's cost, and warns of a type of line that it does not know", async () => {
  const sources = { prices: [price({ amount: "1" })], usage: [usage({ dbu: "10" })] };
  const world = await newWorld({ ...sources, history: [statement({ user: "ann" })] });
  const line = (cost: string, ChargeCategory: string) =>
    focusLine(
      "99",
      { Vendor: "Databricks", SqlEndpointId: "w1" },
      ChargeCategory === "Usage"
        ? { ChargePeriodStart: DAY, BillingCurrency: "EUR", x_EffectiveCostInUsd: cost }
        : { ChargePeriodStart: DAY, ChargeCategory, EffectiveCost: cost },
    );
  const lines = [line("2.5", "Usage"), line("4", "Novel")];
  const columns = Object.keys(lines[0]).map((column) => `${column} STRING`);
  const file = world.file("focus.jsonl", jsonLines(lines));
  world.warehouse.setTable("billing.cloud_infra_cost", "json", file, columns.join());
  const { top_spenders } = await run({ ...world.options, dryRun: true });
  expect(top_spenders).toMatchObject([{ user_name: "ann", dbu_cost: "10.00", cloud_cost: "2.50" }]);
  expect(world.warnings).toContainEqual(
    expect.stringMatching(/1 line of the unknown type "Novel", for 4.00 USD/),
  );
});

test("a copy of usage may lack its day and have its identities redacted, but no amount beyond its type", async () => {
  const world = await newWorld({}, settings);
  const { usage_date: _, usage_metadata: __, ...flat } = usage({ dbu: "1" });
  const readUsage = async (name: string, usage_quantity: string) => {
    const line = { ...flat, warehouse_id: "w1", identity_metadata: "redacted", usage_quantity };
    const columns = Object.keys(line).map((column) => `${column} STRING`);
    world.warehouse.setTable("billing.usage", "json", world.file(name, jsonLines([line])), columns.join());
    return (await read(world, specsOf(["usage"]))).usage;
  };
  const [row] = await readUsage("sample.jsonl", "1");
  expect([row.usage_date, row.run_as ?? null]).toEqual([DAY, null]);
  expect(world.warnings).toEqual([expect.stringMatching(/identity_metadata is redacted/)]);
  await expect(readUsage("vast.jsonl", "1e25")).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(/usage, column usage_quantity: 1e25 is more than any bill holds/),
  });
});
