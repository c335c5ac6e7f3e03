// Stores in which 0.2.0 left days at an old price, and what today's first run makes of them.
import { expect, test } from "vitest";
import { run } from "../../src/index.js";
import { charges, days } from "../charge/run/february.js";
import { price, TODAY } from "../support/rows.js";
import { useWorlds } from "../support/world.js";
import { buildRelease, RELEASES } from "./build.js";
import { node } from "./desk.js";
import { expectKept } from "./kept.js";

const { newWorld } = useWorlds();
const [, RELEASE] = RELEASES;
const RISEN = [price({ amount: "1", until: "2026-02-15" }), price({ amount: "1.5", from: "2026-02-15" })];

/** Three days of 10 DBUs at a price of 1. The release runs again once the price has risen, under new settings. */
async function released(settings: object) {
  const sources = days([5, 10, 20]);
  const world = await newWorld(sources);
  const runRelease = async () => {
    const args = [buildRelease(RELEASE).cli, "run", "--today", TODAY];
    expect(await node(args, world.folder, world.options.env)).toMatchObject({ code: 0 });
  };
  await runRelease();
  await world.setSources({ ...sources, prices: RISEN });
  world.setSettings(settings);
  await runRelease();
  return world;
}

test("a late price and a discount that is dated back are applied", async () => {
  const world = await released({
    pricing: { discounts: [{ percent: 20, from: "2026-02-10", to: "2026-02-14" }] },
  });
  const named = async () => {
    const [untouched, discounted, risen] = await charges(world);
    return { untouched, discounted, risen };
  };
  const before = await named();
  await run(world.options);
  const after = await named();
  expect(after).toEqual({
    untouched: "05 w1 ann 10.00",
    discounted: "10 w1 ann 8.00",
    risen: "20 w1 ann 15.00",
  });
  expectKept(RELEASE, before, after, "prices");
});

test("days that it may have priced from another table wait for a reset", async () => {
  const world = await released({ sources: { prices: "own.billing.prices" } });
  await run(world.options);
  expect(await charges(world)).toEqual(["05 w1 ann 10.00", "10 w1 ann 10.00", "20 w1 ann 10.00"]);
});
