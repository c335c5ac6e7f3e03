// The clouds' own files, as they come over several runs.
import { expect, test } from "vitest";
import { closeMonth, run, statement as statementOf, verify } from "../../../src/index.js";
import { azureLine } from "../../data/sources/cloud.js";
import { useWorlds } from "../../support/world.js";
import { ACCOUNT, cloudCosts, inPool, job, line, ofWarehouse, onCluster, put } from "./cloud.js";
import { bill, brief, jsonLines, prices, work } from "./february.js";

const { newWorld } = useWorlds();
const C1 = onCluster("c1");
const POOLED = [
  job("02-10", "j1", "c1", { pool: "p1" }),
  job("02-10", "j2", "c2", { pool: "p1", dbu: "30" }),
];
/** Somebody else's line, by which an export reaches further. */
const upTo = (day: string) => line(day, 1, {});

/** Runs after each set of files, and gives the last result. */
async function after(world, ...waves) {
  const results = [];
  for (const files of waves) {
    put(world, files);
    results.push(await run(world.options));
  }
  return { ...results.at(-1), costs: await cloudCosts(world) };
}
const pooled = (settings: object = ACCOUNT) =>
  newWorld({ prices, usage: [...POOLED, bill(10)], history: [work(10)] }, settings);

test.each([
  ["overwritten", "a.csv", "", ""],
  ["side by side", "b.csv", "", ""],
  ["side by side, with ids", "b.csv", "i-", "i-"],
  ["side by side, with ids in the later only", "b.csv", "", "i-"],
  ["side by side, with ids in the earlier only", "b.csv", "i-", ""],
])("two lines that come again with a pool's tag count once: %s", async (_, name, before, then) => {
  const two = (tags, id: string) => [1, 2].map((n) => line("02-10", 10, tags, { machine: id && id + n }));
  const { costs } = await after(
    await pooled(),
    { "a.csv": two(C1, before) },
    { [name]: two(inPool("p1", "c1"), then) },
  );
  expect(costs).toEqual(["02-10 j1 5.00", "02-10 j2 15.00"]);
});

test("exports of other machines add up, and a machine that is no longer Databricks' is no longer charged", async () => {
  const [world, m] = [await pooled(), (n: number) => ({ machine: `i-${n}` })];
  const both = {
    "a.csv": [line("02-10", 1, C1, m(1))],
    "b.csv": [line("02-10", 2, C1, m(2)), upTo("02-11")],
  };
  expect((await after(world, both)).costs).toEqual(["02-10 j1 3.00"]);
  const later = { "c.csv": [line("02-10", 1, {}, m(1)), line("02-10", 2, C1, m(2)), upTo("02-12")] };
  expect((await after(world, later)).costs).toEqual(["02-10 j1 2.00"]);
});

test("an overwritten file takes back its lines of the days that it holds, unless it has lost all its tags", async () => {
  const world = await pooled({});
  const [W1, W9] = [ofWarehouse("w1"), ofWarehouse("w9")];
  const first = [line("02-09", 1, W1), line("02-10", 2, W1), line("02-10", 4, W9)];
  expect(brief(await after(world, { "a.csv": first }))).toEqual(["unplaced_cloud_cost 02-10..02-10"]);
  const mended = await after(
    world,
    { "a.csv": [line("02-10", 3, W1)] },
    { "a.csv": [upTo("02-10"), upTo("02-11")] },
  );
  expect(mended).toMatchObject({ costs: ["02-09 w1 1.00", "02-10 w1 3.00"], doubts: [] });
});

test("of two deliveries that reach the same date, removing the one that counts leaves the other, as advised", async () => {
  const world = await pooled();
  const both = { "new.csv": [line("02-10", 2, C1)], "old.csv": [line("02-10", 1, C1)] };
  expect((await after(world, both)).costs).toEqual(["02-10 j1 1.00"]);
  expect(world.warnings).toEqual([expect.stringMatching(/remove it if it is the older/)]);
  expect((await after(world, { "old.csv": null })).costs).toEqual(["02-10 j1 2.00"]);
});

test("a correction adds to a day whose own export is gone, and to a closed month as an adjustment", async () => {
  const world = await newWorld(
    { prices, usage: ["02-10", "03-02"].map((day) => job(day, "j1", "c1")), history: [] },
    ACCOUNT,
  );
  const march = (cost) => [line("03-02", 50, C1), line("02-10", cost, C1, { period: "03" })];
  await after(world, { "02/cur-00001.csv": [line("02-10", 100, C1)] });
  await closeMonth({ ...world.options, month: "2026-02" });
  const { costs } = await after(
    world,
    { "02/cur-00001.csv": null, "03/cur-00001.csv": march(-4) },
    { "03/cur-00001.csv": march(-5) },
  );
  expect(costs).toEqual(["02-10 j1 95.00", "03-02 j1 50.00"]);
  expect((await statementOf({ ...world.options, month: "2026-03" })).totals).toMatchObject([
    { adjustments: "-5.00" },
  ]);
  expect((await verify(world.options)).ok).toBe(true);
});

test("a correction without the cost that it corrects is a doubt, until that has come", async () => {
  const world = await pooled();
  const alone = await after(world, { "03.csv": [line("02-10", -5, C1, { period: "03" })] });
  expect(brief(alone)).toEqual(["missing_cloud_cost 02-10..02-10"]);
  const whole = await after(world, { "03.csv": null, "02.csv": [line("02-10", 100, C1)] });
  expect(whole).toMatchObject({ costs: ["02-10 j1 95.00"], doubts: [] });
});

test("amortized cost beats actual cost that reaches further, also once its file is gone", async () => {
  const azure = (date: string, cost: string, pricingModel: string) =>
    azureLine(cost, C1, { date, pricingModel });
  const day = (date: string, reserved: string) => [
    azure(date, reserved, "Reservation"),
    azure(date, "1", "OnDemand"),
  ];
  const actual = [...day("02/10/2026", "0"), ...day("02/11/2026", "0")];
  const [world, expected] = [await pooled(), ["02-10 j1 7.00", "02-11 j1 1.00"]];
  const both = await after(world, { "actual.csv": actual }, { "amortized.csv": day("02/10/2026", "6") });
  expect(both.costs).toEqual(expected);
  expect((await after(world, { "amortized.csv": null })).costs).toEqual(expected);
});

test("an idle pool is charged where all else in its cloud account is this account's, and is a doubt elsewhere", async () => {
  const world = await pooled();
  const lines = [
    line("02-10", 1, C1),
    line("02-10", 50, inPool("idle")),
    line("02-10", 7, inPool("theirs"), { account: "222" }),
    line("02-10", 2, onCluster("c2"), { account: "333" }),
    line("02-10", 20, onCluster("stranger"), { account: "333" }),
    line("02-10", 300, inPool("whose"), { account: "333" }),
    line("02-10", 4000, { Vendor: "Databricks" }),
  ];
  const charged = ["02-10 idle 50.00", "02-10 j1 1.00", "02-10 j2 2.00"];
  const { costs, doubts } = await after(world, { "a.csv": lines }, { "a.csv": null });
  expect(costs).toEqual(charged);
  expect(doubts).toMatchObject([
    {
      kind: "unplaced_cloud_cost",
      amount: "327.00",
      message: expect.stringMatching(/no usage, as for stranger/),
    },
    { kind: "unplaced_cloud_cost", amount: "4000.00", message: expect.stringMatching(/names no warehouse/) },
  ]);

  world.file("exports/more.jsonl", jsonLines([job("02-10", "j3", "stranger")]));
  const placed = await after(world, {});
  expect(placed.costs).toEqual([...charged, "02-10 j3 20.00", "02-10 whose 300.00"]);
  expect(placed.doubts.map(({ amount }) => amount).sort()).toEqual(["4000.00", "7.00"]);
});

test("cloud cost that is three days behind, or a day ahead of the usage, is no doubt", async () => {
  const DAYS = ["03-06", "03-07", "03-08", "03-09"];
  const world = await newWorld(
    { prices, usage: DAYS.map((day) => job(day, "j1", "c1")), history: [] },
    ACCOUNT,
  );
  const lines = [line("03-06", 1, C1), line("03-07", 1, C1), line("03-10", 1, onCluster("new"))];
  expect((await after(world, { "a.csv": lines })).doubts).toEqual([]);

  // The export is taken away, and days pass.
  put(world, { "a.csv": null });
  const later = { ...world.options, today: "2026-03-14" };
  const expected = ["missing_cloud_cost 03-08..03-09", "unplaced_cloud_cost 03-10..03-10"];
  expect([brief(await run({ ...later, dryRun: true })), brief(await run(later))]).toEqual([
    expected,
    expected,
  ]);
});
