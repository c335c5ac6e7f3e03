import { expect, test } from "vitest";
import { forgetEntity } from "../../../../src/charge/payers/directory/forget.js";
import { renameEntity } from "../../../../src/charge/payers/directory/rename.js";
import { unassignedUsers } from "../../../../src/charge/payers/directory/unassigned.js";
import { directorySettings } from "../../../../src/data/settings/directory.js";
import { applySettings, DIRECTORY, fillAccount } from "../../../publish/account.js";
import { useWorlds } from "../../../support/world.js";

const { newWorld } = useWorlds();
const entities = { department: "Ops" };

test.each([
  [{ tags: { team: { keys: [] } } }, "must list a tag key"],
  [{ tags: { team: { keys: "team" } } }, "must be a list of tag keys"],
  [{ tags: { team: { keys: ["-"] } } }, "must be a tag's key"],
  [{ tags: { team: { keys: ["a"], values: { eng: "One", ENG: "Two" } } } }, "two entities"],
  [{ owners: [{ entities }] }, "exactly one of"],
  [{ owners: [{ warehouse: "*", product: "JOBS", entities }] }, "exactly one of"],
  [{ owners: ["jobs", "JOBS"].map((product) => ({ product, entities })) }, "an earlier rule"],
])("%j is refused", (settings, message) => {
  expect(() => directorySettings.parse(settings)).toThrow(message);
});

test("the commands of the directory know the entities that tags give", async () => {
  const world = await fillAccount(await newWorld({}, { directory: DIRECTORY }));
  const [entity, options] = ["department", world.options];
  const values = async () =>
    [...new Set((await world.rows("cost_entity_day")).map((row) => row.organizational_entity_value))].join();
  expect((await unassignedUsers(options)).users).toMatchObject([
    { user_name: "robot@example.com", dbu_cost: "160.00" },
  ]);

  await renameEntity({ ...options, entity, oldValue: "Engineering", newValue: "Build" });
  expect(await values()).toBe("(unassigned),Analytics,Build,Ops,Platform,Research,Sales");
  expect(world.warnings).toEqual([expect.stringContaining('directory.tags in the settings still says "Eng')]);
  await expect(renameEntity({ ...options, entity, oldValue: "Research", newValue: "Labs" })).rejects.toThrow(
    'Add "Research": "Labs" to directory.tags.department.values',
  );
  const tags = { department: { keys: ["dept"], values: { Research: "Labs" } } };
  const owners = [
    { warehouse: "*", entities: { department: "Houses" } },
    { product: "*", entities: { department: "Rest" } },
  ];
  world.setSettings({ directory: { tags, owners } });
  await applySettings(world);
  expect(await values()).toBe("(unassigned),Analytics,Houses,Labs,Ops,Rest,Sales");
  world.setSettings({ directory: { tags, owners: [...owners, { resource: "NETWORKING", entities }] } });
  await applySettings(world);
  expect(await values()).toBe("(unassigned),Analytics,Houses,Labs,Ops,Sales");

  expect((await forgetEntity({ ...options, entity })).removed).toContainEqual({ table: "tag_rule", rows: 2 });
  expect(world.warnings.at(-1)).toContain("directory.tags in the settings still names department");
  expect(await values()).toBe("(unassigned),(unattributed)");
});
