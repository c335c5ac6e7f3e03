import { beforeAll, expect, test, vi } from "vitest";
import { raw, sql } from "../../../src/base/sql/sql.js";
import { findFaults } from "../../../src/charge/allocation/audit.js";
import { openDuckDb } from "../../../src/data/engines/duckdb/engine.js";
import { withSession } from "../../../src/data/session.js";
import { run, status } from "../../../src/index.js";
import { DAY, price, statement, usage } from "../../support/rows.js";
import { useWorlds, type World } from "../../support/world.js";

const { newWorld } = useWorlds();
const sources = {
  usage: [usage({ dbu: "22" })],
  prices: [price({ amount: "1" })],
  history: [statement({ user: "ann" }), statement({ user: "bob" })],
};
let world: World;

beforeAll(async () => {
  world = await newWorld(sources);
  await run(world.options);
});

test.each([
  ["INSERT INTO cost_agg_day SELECT * FROM cost_agg_day", "a key is repeated"],
  ["DELETE FROM warehouse_day", "there are rows without a bill"],
  ["UPDATE cost_agg_day SET dbu_cost = 10.99 WHERE user_name = 'ann'", "the rows do not add up to the bill"],
  ["UPDATE cost_agg_day SET dbu_contribution_percent = 49", "the percentages do not add up to 100"],
  ["UPDATE cost_agg_day SET idle_cost = 9", "the idle parts do not add up to the idle figure"],
  [
    "UPDATE cost_agg_day SET idle_dbu = CASE user_name WHEN 'ann' THEN 12 ELSE 8 END",
    "an idle part exceeds its row",
  ],
  ["DELETE FROM cost_origin_day WHERE user_name = 'bob'", "the origins do not add up to their user"],
  ["UPDATE bill_line SET dbu_cost = 22.01", "the bill lines do not add up to the bill"],
])("after %s, the audit finds that %s", async (damage, fault) => {
  const faults = await withSession(world.options, async ({ engine }) => {
    await engine.openStore("write");
    await engine.execute(raw(`BEGIN; ${damage}`));
    return findFaults(engine, { from: DAY, to: DAY }, {});
  });
  expect(faults).toMatchObject([{ billing_date: DAY, bill_id: "w1", fault }]);
});

test("a batch that fails the audit is not published", async () => {
  const fresh = await newWorld(sources);
  const probe = await openDuckDb("", { env: {}, warn: () => {} });
  await probe.close();
  const engines = Object.getPrototypeOf(probe);
  const { stage } = engines;
  const losingBob = vi.spyOn(engines, "stage").mockImplementation(function (name, query) {
    return stage.call(
      this,
      name,
      name === "charges" ? sql`SELECT * FROM (${query}) WHERE user_name <> 'bob'` : query,
    );
  });
  await expect(run(fresh.options).finally(() => losingBob.mockRestore())).rejects.toThrow(
    /audit failed.*do not add up to the bill/,
  );
  expect(await status(fresh.options)).toMatchObject({ row_count: 0, checkpoint: null });
});
