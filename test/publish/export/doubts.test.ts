import { expect, test } from "vitest";
import { cost } from "../../charge/payers/directory/costs.js";
import { doubt } from "../../control/finance/doubts.js";
import { useWorlds } from "../../support/world.js";
import { exportedRows } from "./exported.js";

const { newWorld } = useWorlds();

test("an export of cost warns of the doubts of its days, or of its months", async () => {
  const world = await newWorld();
  await world.insert("cost_agg_day", [cost("ann", "1.00", "2026-02-20")]);
  await world.insert("doubt", [doubt("gap", "2026-02-02", "2026-02-08")]);
  const warned = async (name: string, from?: string) => {
    await exportedRows(world, name, { from });
    return world.warnings.splice(0).some((text) => text.includes("gap: 2026-02-02 to 2026-02-08"));
  };
  expect(await warned("focus")).toBe(true);
  expect(await warned("cost_agg_day", "2026-02-08")).toBe(true);
  expect(await warned("cost_agg_day", "2026-02-09")).toBe(false);
  expect(await warned("statement_line", "2026-02-09")).toBe(true);
  expect(await warned("doubt")).toBe(false);
});
