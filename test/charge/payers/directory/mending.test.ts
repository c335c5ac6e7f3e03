import { expect, test } from "vitest";
import { raw } from "../../../../src/base/sql/sql.js";
import { forgetEntity } from "../../../../src/charge/payers/directory/forget.js";
import { importUsers } from "../../../../src/charge/payers/directory/import.js";
import { renameEntity } from "../../../../src/charge/payers/directory/rename.js";
import { useWorlds } from "../../../support/world.js";
import { budget, memberships } from "./costs.js";

const { newWorld } = useWorlds();

test("slips are refused, a dry run writes nothing, and a rename that was stopped is finished by the next", async () => {
  const owners = [{ warehouse: "*", entities: { department: "Slaes" } }];
  const world = await newWorld({}, { directory: { owners } });
  const file = world.file(
    "u.csv",
    "Email,Department,Percent\na@example.com,Slaes,60\na@example.com,Ops,40\n",
  );
  await importUsers({ ...world.options, file });
  await world.insert("budget", [budget("Slaes", "1.00"), budget("Ops", "2.00")]);
  const [entity, options] = ["department", world.options];
  const rename = (oldValue, newValue) => renameEntity({ ...options, entity, oldValue, newValue });
  await expect(rename("Slaes", "Ops")).rejects.toThrow("both have a budget");
  await expect(rename("slaes", "Sales")).rejects.toThrow('The nearest is "Slaes"');
  await expect(rename("Slaes", "(unassigned)")).rejects.toThrow("is not an entity");
  await expect(forgetEntity({ ...options, entity: "departmnet" })).rejects.toThrow(
    'The nearest is "department"',
  );
  expect((await forgetEntity({ ...options, entity, dryRun: true })).removed).toEqual([
    { table: "user_info", rows: 1 },
    { table: "budget", rows: 2 },
    { table: "membership_history", rows: 2 },
    { table: "owner_rule", rows: 2 },
  ]);
  // As after its first write, on an engine without transactions.
  await world.execute(raw("UPDATE user_info SET organizational_entity_value = 'Sales'"));
  await rename("Slaes", "Sales");
  expect(await memberships(world)).toEqual(["a Ops 40% ..", "a Sales 60% .."]);
  expect(world.warnings).toEqual([
    expect.stringContaining("directory.owners in the settings still names department"),
    expect.stringContaining('directory.owners in the settings still says "Slaes"'),
  ]);
});
