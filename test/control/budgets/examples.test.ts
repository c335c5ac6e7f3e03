import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { importUsers } from "../../../src/charge/payers/directory/import.js";
import { importBudgets } from "../../../src/control/budgets/import.js";
import { charged, cost } from "../../charge/payers/directory/costs.js";
import { useWorlds } from "../../support/world.js";

const { newWorld } = useWorlds();
const example = (name: string) => fileURLToPath(new URL(`../../../examples/${name}`, import.meta.url));

test("the example files work together, without a warning", async () => {
  const world = await newWorld();
  const options = {
    ...world.options,
    config: example("chargeback.yml"),
    db: `${world.folder}/chargeback.duckdb`,
  };
  await world.insert("cost_agg_day", [
    cost("campaign.analyst", "1.00", "2026-02-28"),
    cost("campaign.analyst", "2.00"),
    cost("data.engineer", "10.00"),
    cost("(idle)", "20.00"),
    cost("sales.analyst", "3.00"),
  ]);
  await importUsers({ ...options, file: example("users.csv") });
  expect((await importUsers({ ...options, file: example("users.yml") })).changes).toEqual([]);
  expect((await importBudgets(options)).added).toBe(4);
  expect((await importBudgets({ ...options, file: example("budgets.yml") })).added).toBe(2);
  expect(await charged(world)).toEqual([
    "2026-02-28 Sales 1.00",
    "2026-03-10 Finance 4.00",
    "2026-03-10 Marketing 2.00",
    "2026-03-10 Platform 26.00",
    "2026-03-10 Sales 3.00",
  ]);
  expect(world.warnings).toEqual([]);
});
