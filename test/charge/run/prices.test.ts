// Prices and dated discounts are facts about days. Each day here bills 100 DBUs, three quarters of them Ann's.
import { expect, test } from "vitest";
import { discountsOn } from "../../../src/charge/run/discounts.js";
import { closeMonth, reset, run, verify } from "../../../src/index.js";
import { price, statement, usage } from "../../support/rows.js";
import { useWorlds, type World } from "../../support/world.js";

const { newWorld } = useWorlds();
const DAYS = ["2026-02-10", "2026-02-20", "2026-02-28", "2026-03-01"];
const sources = {
  usage: DAYS.map((day) => usage({ dbu: 100, start: `${day} 10:00` })),
  history: DAYS.flatMap((day) =>
    ["ann", "ann", "ann", "bob"].map((user) => statement({ user, start: `${day} 10:00` })),
  ),
  prices: [price({ amount: "1" })],
};
const RISEN = [price({ amount: "1", until: "2026-02-15" }), price({ amount: "1.5", from: "2026-02-15" })];
const discounted = (...discounts) => ({ pricing: { discounts } });
const anns = async (world: World) =>
  (await world.rows("cost_agg_day"))
    .filter(({ user_name }) => user_name === "ann")
    .map(({ dbu_cost }) => dbu_cost);
const adjustments = async (world: World) =>
  (await world.rows("statement_line"))
    .filter(({ month, usage_month }) => month !== usage_month)
    .map(({ amount }) => amount)
    .sort();
const close = (world: World, more = {}) => closeMonth({ ...world.options, month: "2026-02", ...more });

async function afterRun(settings = {}) {
  const world = await newWorld(sources, settings);
  await run(world.options);
  return world;
}

test("a late price reaches its days, by the stored shares where their history is gone", async () => {
  const world = await afterRun();
  await world.setSources({ ...sources, prices: RISEN, history: sources.history.slice(8) });
  expect(await run(world.options)).toMatchObject({
    due: DAYS.slice(1).map((billing_date) => ({ billing_date, reason: "price" })),
    reshared: [{ billing_date: DAYS[1] }],
  });
  expect(await anns(world)).toEqual(["75.00", "112.50", "112.50", "112.50"]);
  expect(await verify(world.options)).toMatchObject({ ok: true });
  expect((await run(world.options)).due).toEqual([]);
});

test("a closed month gets a late price as an adjustment, and an older price list takes nothing back", async () => {
  const world = await afterRun();
  await close(world);
  await world.setSources({ ...sources, prices: RISEN });
  await run(world.options);
  expect(await adjustments(world)).toEqual(["25.00", "75.00"]);
  await world.setSources(sources);
  expect((await run(world.options)).due).toEqual([]);
  expect(await anns(world)).toEqual(["75.00", "112.50", "112.50", "112.50"]);
});

test("another table of prices is a change of rule, until a reset", async () => {
  const world = await afterRun();
  world.setSettings({ sources: { prices: "own.billing.prices" } });
  for (const amount of ["2", "3"]) {
    await world.setSources({ ...sources, prices: [price({ amount })] });
    expect((await run(world.options)).due).toEqual([]);
  }
  await reset({ ...world.options, from: DAYS[1], to: DAYS[1] });
  await run(world.options);
  await world.setSources({ ...sources, prices: [price({ amount: "4" })] });
  await run(world.options);
  expect(await anns(world)).toEqual(["75.00", "300.00", "75.00", "75.00"]);
});

test("a dated discount that is added, changed or removed reaches open months, and an undated one does not", async () => {
  const world = await afterRun(discounted({ percent: 10 }));
  for (const [dated, expected] of [
    [[{ percent: 20, from: "2026-02-15" }], ["67.50", "60.00", "60.00", "60.00"]],
    [[{ percent: 40, from: "2026-02-15", to: "2026-02-27" }], ["67.50", "45.00", "67.50", "67.50"]],
    [[], ["67.50", "67.50", "67.50", "67.50"]],
  ]) {
    world.setSettings(discounted(...dated, { percent: 50 }));
    expect((await run(world.options)).doubts.filter(({ kind }) => kind === "mixed_settings")).toEqual([]);
    expect(await anns(world)).toEqual(expected);
  }
});

test("a dated discount for another SKU makes no day due, and stops no close", async () => {
  const world = await afterRun();
  world.setSettings(discounted({ sku: "OTHER*", percent: 20, from: "2026-02-01" }));
  expect((await run(world.options)).due).toEqual([]);
  expect((await close(world)).totals).toMatchObject([{ amount: "300.00" }]);
});

test("a discount dated into a closed month is a doubt with its amount, and the reset that it names applies it", async () => {
  const world = await afterRun();
  await close(world);
  await world.setSources({ ...sources, history: [] });
  world.setSettings(discounted({ percent: 20, from: "2026-02-25" }));
  await run(world.options);
  expect(await anns(world)).toEqual(["75.00", "75.00", "75.00", "60.00"]);
  const doubts = async () => (await world.rows("doubt")).filter(({ kind }) => kind === "mixed_settings");
  expect(await doubts()).toMatchObject([{ first_day: DAYS[2], amount: "-20.00" }]);
  const [, from, to] = /reset --from (\S+) --to ([\d-]+)/.exec((await doubts())[0].message);
  await reset({ ...world.options, from, to });
  await run(world.options);
  expect(await adjustments(world)).toEqual(["-15.00", "-5.00"]);
  expect(await doubts()).toEqual([]);
});

test("a month is not closed while a discount waits for a run, unless by force", async () => {
  const world = await afterRun();
  world.setSettings(discounted({ percent: 20, from: "2026-02-15" }));
  await expect(close(world)).rejects.toThrow("change its cost by -40.00");
  expect(await close(world, { force: true, reason: "Agreed" })).toMatchObject({
    totals: [{ amount: "300.00" }],
    forced: { overridden: [expect.stringContaining("discounts")] },
  });
});

test("dated and undated discounts apply in the order of today's list, and those since removed last", () => {
  const [sql, jobs, all] = ["SQL", "JOBS", "*"].map((sku) => ({ sku, percent: "10" }));
  const dated = { sku: "*", percent: "20", from: "2026-02-01" };
  const today = [{ ...jobs, percent: "15" }, dated, all];
  expect(discountsOn("2026-02-10", [sql, all, jobs], today)).toEqual([jobs, dated, all, sql]);
});
