import { expect, test } from "vitest";
import { costs } from "../../src/index.js";
import { company } from "../control/insight/company.js";
import { useWorlds } from "../support/world.js";

const { newWorld } = useWorlds();

test("costs crosses the tree with a name that stands alone, by week and tag", async () => {
  const world = await company(newWorld);
  const { rows } = await costs({
    ...world.options,
    by: "week,quarter,project,tag:cost_owner",
    where: ["division=Corporate", "workload=job:11"],
  });
  // Half of the job's 10.00 on 10 March, split 70 to 30.
  expect(rows.map((row) => Object.values(row).join(" "))).toEqual([
    "2026-03-09 2026-Q1 Books =data 3.50 USD",
    "2026-03-09 2026-Q1 Shop =data 1.50 USD",
  ]);
});
