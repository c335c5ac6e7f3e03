import { expect, test } from "vitest";
import { run } from "../../src/index.js";
import { price, statement, usage } from "../support/rows.js";
import { useWorlds } from "../support/world.js";

const { newWorld } = useWorlds();
const DAYS = ["2026-02-10", "2026-02-20", "2026-02-28"];

test("a late price and a discount that is dated back reach their days", async () => {
  const sources = {
    usage: DAYS.map((day) => usage({ dbu: 100, start: `${day} 10:00` })),
    history: DAYS.map((day) => statement({ user: "ann", start: `${day} 10:00` })),
  };
  const world = await newWorld({ ...sources, prices: [price({ amount: "1" })] });
  await run(world.options);
  const prices = [price({ amount: "1", until: "2026-02-25" }), price({ amount: "1.5", from: "2026-02-25" })];
  await world.setSources({ ...sources, prices });
  world.setSettings({ pricing: { discounts: [{ percent: 20, from: "2026-02-15", to: "2026-02-24" }] } });
  expect((await run(world.options)).due).toEqual(
    DAYS.slice(1).map((billing_date) => ({ billing_date, reason: "price" })),
  );
  expect((await world.rows("cost_agg_day")).map(({ dbu_cost }) => dbu_cost)).toEqual([
    "100.00",
    "80.00",
    "150.00",
  ]);
});
