// Cloud cost that is corrected, tagged anew or missing, in one table or file that is overwritten.
import { expect, test } from "vitest";
import { closeMonth, run } from "../../src/index.js";
import { aiCall, machines } from "../charge/allocation/whole-account.js";
import { ACCOUNT, cloudCosts, job } from "../charge/run/cloud.js";
import { bill, brief, charges, days, feb, prices, work } from "../charge/run/february.js";
import { price } from "../support/rows.js";
import { useWorlds } from "../support/world.js";

const { newWorld } = useWorlds();
const cost = (day: number, amount, ids, more = {}) => machines(amount, ids, { day: feb(day), ...more });
const [W1, C1] = [{ warehouse_id: "w1" }, { cluster_id: "c1" }];

test("lines that are tagged anew count once, and amortized cost beats actual cost", async () => {
  const jobs = ["02-10", "02-11"].flatMap((day) => [
    job(day, "j1", "c1", { pool: "p1" }),
    job(day, "j2", "c2", { pool: "p1", dbu: "30" }),
  ]);
  const sources = { prices, usage: [bill(10), ...jobs], history: [work(10)] };
  const world = await newWorld(
    { ...sources, cloud_cost: [cost(10, 6, W1), cost(10, 1, { warehouse_id: "w2" }), cost(11, 20, C1)] },
    ACCOUNT,
  );
  await run(world.options);
  const reserved = (amount, is_amortized) => cost(10, amount, C1, { machine_id: "m", is_amortized });
  await world.setSources({
    ...sources,
    cloud_cost: [reserved(7, "true"), reserved(1, "false"), cost(11, 20, { instance_pool_id: "p1" })],
  });
  expect((await run(world.options)).doubts).toEqual([]);
  expect(await cloudCosts(world)).toEqual(["02-10 j1 7.00", "02-11 j1 5.00", "02-11 j2 15.00"]);
});

test("a correction of a later period adds to its day, and never takes the place of that day's own cost", async () => {
  const sources = { prices, usage: [bill(10), job("02-10", "j1", "c1")], history: [work(10)] };
  const own = [cost(10, 100, W1), cost(10, 50, C1)];
  const late = [W1, C1].map((ids) => cost(10, -5, ids, { billing_period: "2026-03-01" }));
  const world = await newWorld({ ...sources, cloud_cost: own }, ACCOUNT);
  await run(world.options);
  for (const cloud_cost of [[...own, ...late], late]) {
    await world.setSources({ ...sources, cloud_cost });
    await run(world.options);
    expect(await cloudCosts(world)).toEqual(["02-10 j1 45.00", "02-10 w1 95.00"]);
  }
});

test("a close waits for cloud cost, is stopped once that is overdue, and goes through when it has come", async () => {
  const serverless = { warehouse: "w2", workspace_id: "2" };
  const sources = {
    prices: [...prices, price({ amount: "1", sku: "SERVERLESS_SQL" })],
    usage: [
      ...days([25, 26, 27, 28]).usage,
      bill(26, "1", serverless),
      bill(28, "1", { ...serverless, sku: "SERVERLESS_SQL" }),
    ],
    history: [...days([25, 26, 27, 28]).history, work(26, "bob", serverless), work(28, "bob", serverless)],
  };
  const until = (last: number) => ({
    ...sources,
    cloud_cost: [
      ...[26, 27, 28].filter((day) => day <= last).map((day) => cost(day, 2, W1)),
      cost(26, 1, { warehouse_id: "w2" }, { workspace_id: "2" }),
    ],
  });
  const world = await newWorld(until(27));
  const on = (day: string) => ({ ...world.options, today: `2026-03-${day}`, month: "2026-02" });
  expect((await run(on("03"))).doubts).toEqual([]);
  await expect(closeMonth(on("03"))).rejects.toThrow(/missing_cloud_cost: 2026-02-28\n.*wait for the cloud/);
  await expect(closeMonth(on("04"))).rejects.toThrow(
    /missing_cloud_cost: 2026-02-28\n.*Add the cloud's export/,
  );
  expect(brief(await run(on("04")))).toEqual(["missing_cloud_cost 02-28..02-28"]);
  await expect(closeMonth(on("04"))).rejects.toThrow(/1 doubt stops the close/);

  await world.setSources(until(28));
  expect((await run(on("05"))).doubts).toEqual([]);
  expect((await closeMonth(on("05"))).totals).toMatchObject([{ amount: "49.00" }]);
});

test("a model's usage that names the calling warehouse stays on its bill, and a warning has the amount", async () => {
  const world = await newWorld({
    prices: [...prices, price({ amount: "0.07", sku: "MODEL_SERVING" })],
    usage: [bill(10), aiCall({ dbu: 400, sku: "MODEL_SERVING", start: `${feb(10)} 10:00` })],
    history: [work(10)],
  });
  await run(world.options);
  expect(await charges(world)).toEqual(["10 w1 ann 38.00"]);
  expect(world.warnings.splice(0)).toEqual([
    expect.stringMatching(/includes 28.00 USD \(400.00 DBUs\) of MODEL_SERVING.*"scope: account"/),
  ]);
  world.setSettings(ACCOUNT);
  await run(world.options);
  expect([await charges(world), world.warnings]).toEqual([["10 w1 ann 10.00"], []]);
});
