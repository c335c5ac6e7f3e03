// Amounts that no bill holds.
import { expect, test } from "vitest";
import { InputError } from "../../src/base/errors.js";
import { run } from "../../src/index.js";
import { cloudCost, price, statement, usage } from "../support/rows.js";
import { useWorlds } from "../support/world.js";

const { newWorld } = useWorlds();
const sound = {
  usage: [usage({ dbu: "10" })],
  prices: [price({ amount: "1" })],
  history: [statement({ user: "ann" })],
};
const HUGE = "100000000000000000";

test("an absurd amount is refused as bad input, by its place, and the mended source then runs", async () => {
  const world = await newWorld();
  const cases: [object, RegExp][] = [
    [{ prices: [price({ amount: HUGE })] }, /prices.*, \w+: the price 100000000000000000 is more than/],
    [{ cloud_cost: [cloudCost({ cost: `-${HUGE}` })] }, /cost.*, 2026-03-10: the cloud cost -1000+ is more/],
    [
      { usage: [usage({ dbu: "100000" })], prices: [price({ amount: "100000" })] },
      /bill of w1 on 2026-03-10/,
    ],
    [
      { cloud_cost: ["5000000000", "5000000001"].map((cost) => cloudCost({ cost })) },
      /bill of w1 on 2026-03-10/,
    ],
  ];
  for (const [absurd, message] of cases) {
    await world.setSources({ ...sound, ...absurd });
    const error = await run(world.options).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  }
  await world.setSources({ ...sound, prices: [price({ amount: "999999" })] });
  expect((await run(world.options)).allocated.dbu_cost).toBe("9999990.00");
});
