import { expect, test } from "vitest";
import { forgetEntity } from "../../../../src/charge/payers/directory/forget.js";
import { renameEntity } from "../../../../src/charge/payers/directory/rename.js";
import { listEntries } from "../../../../src/control/finance/register.js";
import { transfer } from "../../../../src/control/finance/transfer.js";
import { useWorlds } from "../../../support/world.js";
import { budget, cost, member } from "./costs.js";

const { newWorld } = useWorlds();

test("a transfer follows a rename, and goes with its entity name", async () => {
  const world = await newWorld();
  const { options } = world;
  await world.insert("cost_agg_day", [cost("a", "5.00")]);
  await world.insert("user_info", [member("a", "Ops"), member("b", "Slaes")]);
  await world.insert("budget", [budget("Slaes", "1"), budget("Sales", "9", { period: "year" })]);
  const sides = { debit: "department=Ops", credit: "department=Slaes" };
  await transfer({ ...options, ...sides, month: "2026-03", amount: "1", reason: "test" });
  await renameEntity({ ...options, entity: "department", oldValue: "Slaes", newValue: "Sales" });
  expect((await listEntries(options)).entries).toMatchObject([{ debit: "Ops", credit: "Sales" }]);
  await forgetEntity({ ...options, entity: "department" });
  expect((await listEntries(options)).entries).toEqual([]);
});
