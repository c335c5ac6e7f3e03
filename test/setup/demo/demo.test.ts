import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { raw } from "../../../src/base/sql/sql.js";
import { withSession } from "../../../src/data/session.js";
import { demo, run } from "../../../src/index.js";
import { DEMO_SIZE, POLLER } from "../../../src/setup/demo/cast.js";
import { generateAccount } from "../../../src/setup/demo/generate.js";
import { price, statement, TODAY, usage } from "../../support/rows.js";
import { chargeback, useWorlds } from "../../support/world.js";

const { newFolder, newWorld } = useWorlds();

test("the demo takes a synthetic account through everything, whatever the user's own settings say", async () => {
  const cwd = newFolder();
  writeFileSync(join(cwd, "chargeback.yml"), "engine: databricks\n");
  const { code, stdout } = await chargeback(["demo", "--json", "--today", "2026-03-18"], {
    cwd,
    env: { CHARGEBACK_DB: "real.duckdb" },
  });
  const result = JSON.parse(stdout);
  expect(code).toBe(0);
  expect(result).toMatchObject({
    synthetic: true,
    run: { days: 90, checkpoint: "2026-03-17" },
    verify: { ok: true },
  });
  expect(result.run.allocated).toEqual(result.run.billed);
  expect(result.run.unattributed.dbu).not.toBe("0.00");
  expect(result.run.products.map(({ product }) => product)).toEqual(
    expect.arrayContaining(["ALL_PURPOSE", "JOBS", "DLT", "MODEL_SERVING", "DEFAULT_STORAGE"]),
  );
  expect(result.compare.users[0].user_name).toBe(POLLER);
  const poller = result.misjudged.find(({ user_name }) => user_name === POLLER);
  expect(Number(poller.presence.cost)).toBeGreaterThan(3 * Number(poller.daily.cost));
  const where = (test) =>
    result.budgets.budgets.filter(test).map((budget) => budget.organizational_entity_value);
  expect(where((budget) => budget.exceeded)).toEqual(["Engineering"]);
  expect(where((budget) => budget.forecast_exceeded && !budget.exceeded)).toEqual(["Finance"]);
  expect(readFileSync(result.report, "utf8")).toMatch(/synthetic/i);
  expect(existsSync(join(cwd, "real.duckdb"))).toBe(false);

  await withSession({ config: join(cwd, result.config), env: {} }, async ({ engine, settings }) => {
    await engine.openStore("read");
    const distinct = async (what: string, from: string) =>
      (await engine.query(raw(`SELECT DISTINCT ${what} AS text FROM ${from} ORDER BY 1`))).map(
        ({ text }) => text,
      );
    const ofDepartments = "cost_entity_workload_day WHERE organizational_entity_name = 'department'";
    const payersOf = (workload: string) =>
      distinct("organizational_entity_value", `${ofDepartments} AND workload_id = '${workload}'`);
    expect(await distinct("kind", "doubt")).not.toContain("unknown_unit");
    expect(await distinct("rule", `${ofDepartments} AND rule NOT LIKE '(%'`)).toEqual(
      settings.rules.map(({ name }) => name).sort(),
    );
    expect(await payersOf("sales_pipeline")).toEqual(["Sales"]);
    expect(await payersOf("stg_orders")).toEqual(["Engineering"]);
    expect(await payersOf("ledger_feed.publish")).toEqual(["Finance"]);
    // Its cost centre moves in the reorganisation.
    expect(await payersOf("customer_segments")).toEqual(["Data Science", "Marketing"]);
  });
});

test("the generator makes the same account every time, of the size asked for", async () => {
  const size = { ...DEMO_SIZE, days: 7, warehouses: 6, users: 40, statementsPerDay: 2000 };
  const results = [];
  for (const source of [newFolder(), newFolder()]) {
    await generateAccount(source, TODAY, size);
    results.push(await run({ source, db: join(source, "none.duckdb"), today: TODAY, dryRun: true, env: {} }));
  }
  expect(results[0]).toEqual(results[1]);
  // Six warehouses every day, and the remote one on weekdays.
  expect(results[0].warehouse_days).toBe(6 * 7 + 5);
});

test("the demo refuses a folder or a store that is not its own", async () => {
  const world = await newWorld({
    usage: [usage({ dbu: "1" })],
    prices: [price({ amount: "1" })],
    history: [statement({ user: "ann" })],
  });
  await run(world.options);
  await expect(demo({ out: world.folder })).rejects.toThrow(/holds files that the demo did not write/);
  await expect(demo({ out: newFolder(), db: join(world.folder, "chargeback.duckdb") })).rejects.toThrow(
    /not the store of a demo/,
  );
  expect(await world.rows("cost_agg_day")).toHaveLength(1);
});
