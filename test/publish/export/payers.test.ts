import { beforeAll, expect, test } from "vitest";
import { groupBy } from "../../../src/base/values/grouping.js";
import { sum } from "../../../src/base/values/money.js";
import { run } from "../../../src/charge/run/run.js";
import { closeMonth } from "../../../src/control/finance/close.js";
import { load } from "../../charge/payers/directory/costs.js";
import { job, plant, sourcesOf, unit } from "../../control/finance/company.js";
import { productUsage } from "../../support/account-rows.js";
import { cloudCost, DAY, price, statement, usage } from "../../support/rows.js";
import { useWorlds, type World } from "../../support/world.js";
import { exportedRows } from "./exported.js";

const { newWorld } = useWorlds();
const directory = {
  tags: { cost_center: { keys: ["cc"] }, project: { keys: ["project"] } },
  owners: [{ product: "networking", entities: { project: "Network" } }],
};
const rules = [
  {
    name: "Shared warehouse",
    when: { user: "bi@*" },
    charge: { cost_center: { split: { "01": 60, "02": 40 } }, project: { split: { X: 25, Y: 75 } } },
  },
  {
    name: "Networking",
    when: { product: "NETWORKING" },
    charge: { department: { split: { Sales: 50, Ops: 50 } } },
  },
];
const network = (start: string) => productUsage({ product: "NETWORKING", dbu: 8, start });
let world: World;
let rows: Record<string, string | null>[];

const tagOf = (row, name: string) => JSON.parse(row.AllocatedTags ?? "{}")[`chargeback/${name}`] ?? "-";
const on = (resource: string, day = DAY) =>
  rows.filter((row) => row.ResourceId === resource && row.ChargePeriodStart.startsWith(day));
/** What a reader gets who groups by those tags or columns. */
const summed = (some: typeof rows, by: string, column = "BilledCost") =>
  Object.fromEntries(
    [
      ...groupBy(some, (row) =>
        by
          .split(" ")
          .map((name) => row[name] ?? tagOf(row, name))
          .join(" "),
      ),
    ].map(([key, own]) => [key, sum(own.map((row) => row[column])).toFixed()]),
  );

beforeAll(async () => {
  const sources = sourcesOf(
    job("j1", "etl", 90, { cc: "01", project: "X" }, "2026-02-28", DAY),
    job("j1", "etl", 10, { cc: "02", project: "Y" }, "2026-02-28", DAY),
    job("j2", "eve", 10, {}, "2026-02-28", DAY),
    job("j3", "ann", 5, { cc: "01" }, "2026-02-28", DAY),
    job("j3", "ann", 5, {}, "2026-02-28", DAY),
    [network("2026-02-28 10:00"), network("10:00"), usage({ dbu: 70 }), usage({ dbu: 10, sku: "DEAR" })],
  );
  world = await newWorld(
    {
      ...sources,
      prices: [...sources.prices, price({ amount: 3, list: 4, sku: "DEAR" })],
      history: [statement({ user: "bi@example.com" })],
      cloud_cost: [cloudCost({ cost: 20 })],
    },
    { scope: "account", directory },
  );
  await run(world.options);
  await load(world, "Email,Cost Center,Percent\nann@,01,100\neve@,01,30\neve@,02,70");
  await closeMonth({ ...world.options, month: "2026-02", force: true, reason: "test" });
  world.setSettings({ scope: "account", directory, rules });
  await plant(
    world,
    ["A", "A/Sales", "A/Ops", "A/Sales/01", "A/Ops/02"].map((path) => unit(path)),
  );
  rows = await exportedRows(world, "focus");
});

test("the rows add up to the bill", () => {
  expect(sum(rows.map((row) => row.BilledCost)).toFixed()).toBe(String(11 * 120 + 2 * 8 + 100 + 20));
});

test("a month that was closed without the tree and the rules has none of them", () => {
  const shown = (resource: string) =>
    on(resource, "2026-02-28").map((row) => [row.BilledCost, row.AllocatedTags]);
  expect(shown("j2")).toEqual([["10.00000000", '{"chargeback/cost_center":"01 30%, 02 70%"}']]);
  expect(shown("j3")).toEqual([["10.00000000", '{"chargeback/cost_center":"01"}']]);
  expect(shown("NETWORKING")).toEqual([["8.00000000", null]]);
});

test("tags that go together on the usage stay together", () => {
  expect(summed(on("j1", "2026-02-28"), "cost_center project")).toEqual({ "01 X": "90", "02 Y": "10" });
  expect(summed(on("j1"), "division department cost_center project")).toEqual({
    "A Sales 01 X": "90",
    "A Ops 02 Y": "10",
  });
  expect(
    on("j1")
      .map((row) => JSON.parse(row.AllocatedMethodDetails).Elements[0].AllocatedRatio)
      .sort(),
  ).toEqual([0.1, 0.9]);
});

test("a charge that rules divide adds up by unit, by SKU and by kind", () => {
  const w1 = on("w1");
  expect(summed(w1, "x_CostKind department")).toEqual({
    "dbu Sales": "60",
    "dbu Ops": "40",
    "cloud Sales": "12",
    "cloud Ops": "8",
  });
  expect(summed(w1, "project")).toEqual({ X: "30", Y: "90" });
  expect(summed(w1, "cost_center", "ConsumedQuantity")).toEqual({ "01": "48", "02": "32" });
  const dear = w1.filter((row) => row.SkuId === "DEAR");
  expect(summed(dear, "cost_center")).toEqual({ "01": "18", "02": "12" });
  expect(summed(dear, "cost_center", "ListCost")).toEqual({ "01": "24", "02": "16" });
  expect(summed(dear, "cost_center", "PricingQuantity")).toEqual({ "01": "6", "02": "4" });
});

test("with a tree, split people and named rows have rows for their units", () => {
  expect(summed(on("j2"), "department cost_center")).toEqual({ "Sales 01": "3", "Ops 02": "7" });
  expect(summed(on("NETWORKING"), "AllocatedResourceId department cost_center project")).toEqual({
    "(unattributed) Sales - Network": "4",
    "(unattributed) Ops - Network": "4",
  });
});

test("the tables and views of who pays are exported, and listed", async () => {
  const error = await exportedRows(world, "nothing").catch((thrown) => thrown.message);
  for (const name of [
    "cost_workload_day",
    "cost_entity_workload_day",
    "org_unit",
    "payer_day",
    "entity_level",
  ]) {
    expect(error).toContain(name);
    expect((await exportedRows(world, name, { from: DAY })).length).toBeGreaterThan(0);
  }
});
