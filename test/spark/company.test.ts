import { appendFileSync, copyFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { addDays, type Day } from "../../src/base/values/day.js";
import { checkRules, demo, explain } from "../../src/index.js";
import { TODAY } from "../support/rows.js";
import { companyOn } from "./company.js";
import { resultsOf, useSparkWorlds } from "./worlds.js";

const { newWorld, newTwin } = useSparkWorlds();

test("both engines give identical rows and answers for the demo's company, on its whole bill", async () => {
  const [world, twin] = [await newWorld(), await newTwin()];
  const out = join(twin.folder, "demo");
  const made = await demo({ out, today: TODAY });
  copyFileSync(join(out, "chargeback.duckdb"), join(twin.folder, "chargeback.duckdb"));
  appendFileSync(made.config, "batch_days: 366\n");
  world.warehouse.useDeltaScratch();
  const { options, result } = await companyOn(world.warehouse, out, TODAY);

  expect(result).toEqual(made.run);
  expect(await resultsOf(world)).toEqual(await resultsOf(twin));
  const resources = await twin.rows("cost_resource_day");
  expect(new Set(resources.map(({ basis }) => basis))).toEqual(
    new Set(["measured", "identity", "owner", "none"]),
  );
  expect(await world.rows("cost_resource_day")).toEqual(resources);
  for (const view of ["cost_entity_workload_day", "statement_line", "budget_status"]) {
    const expected = await twin.rows(view);
    expect(expected.length, view).toBeGreaterThan(10);
    expect(await world.rows(view), view).toEqual(expected);
  }
  const embedded = { config: made.config, today: TODAY, env: {}, onWarning: () => {} };
  const month = addDays(TODAY as Day, -35).slice(0, 7);
  expect(await checkRules({ ...options, month })).toEqual(await checkRules({ ...embedded, month }));
  const asked = { subject: "dbt_model:revenue" };
  expect(await explain({ ...options, ...asked })).toEqual(await explain({ ...embedded, ...asked }));
});
