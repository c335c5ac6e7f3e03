import { expect, test } from "vitest";
import { compare } from "../../../../src/charge/explain/compare.js";
import { explain } from "../../../../src/charge/explain/explain.js";
import { run } from "../../../../src/charge/run/run.js";
import { exportedRows } from "../../../publish/export/exported.js";
import { price, statement, usage } from "../../../support/rows.js";
import { useWorlds } from "../../../support/world.js";

const { newWorld } = useWorlds();

test("a service principal shows its name in run, compare, explain and FOCUS", async () => {
  const sources = {
    usage: [usage({ dbu: "1" })],
    prices: [price({ amount: "1" })],
    history: [statement({ user: "app-1" })],
  };
  const world = await newWorld(sources);
  const named = { user_name: "app-1", display_name: "Nightly load" };
  await world.insert("user_info", [{ ...named, organizational_entity_name: "department" }]);
  expect((await compare(world.options)).users).toMatchObject([named]);
  expect((await run(world.options)).top_spenders).toMatchObject([named]);
  expect(await explain({ ...world.options, user: "app-1" })).toMatchObject(named);
  expect(await exportedRows(world, "focus")).toMatchObject([
    { AllocatedResourceId: "app-1", AllocatedResourceName: "Nightly load" },
  ]);
});
