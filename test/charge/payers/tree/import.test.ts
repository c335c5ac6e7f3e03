import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  closeMonth,
  forgetEntity,
  importOrg,
  renameEntity,
  showOrg,
  transfer,
  unassignedUsers,
} from "../../../../src/index.js";
import { useWorlds, type World } from "../../../support/world.js";
import { charged, cost, load } from "../directory/costs.js";

const { newWorld } = useWorlds();

const ORG = "Department,Cost Center,From\nSales,0410,\nOps,0150,";
const org = (world: World, text: string, options: object = {}) =>
  importOrg({ ...world.options, file: world.file("org.csv", `${text}\n`), ...options });
const shown = async (world: World, date?: string) =>
  (await showOrg({ ...world.options, date })).units.map(({ value }) => value).join(" ");

/** A costs 10 and B costs 3, in February and in March. */
async function company(settings: object = {}) {
  const world = await newWorld({}, settings);
  const days = ["2026-02-28", "2026-03-10"];
  await world.insert(
    "cost_agg_day",
    days.flatMap((day) => [cost("a", "10", day), cost("b", "3", day)]),
  );
  await world.insert("checkpoint", [{ last_processed_date: "2026-03-10" }]);
  await load(world, "Email,Cost Center\na@,0410\nb@,0150");
  await org(world, ORG);
  return world;
}
const close = (world: World) =>
  closeMonth({ ...world.options, month: "2026-02", force: true, reason: "synthetic" });

test("a dry run and a bad file leave no store, and the command prints the tree", async () => {
  const world = await newWorld();
  const file = join(import.meta.dirname, "../../../../examples/org.csv");
  expect(await importOrg({ ...world.options, file, dryRun: true })).toMatchObject({ unit_count: 13 });
  await expect(org(world, `${ORG}\nOps,0410,`)).rejects.toThrow("line 4");
  expect(existsSync(join(world.folder, "chargeback.duckdb"))).toBe(false);
  expect((await world.cli("org", "import", file)).stdout).toContain("Units: 13 added");
  const { stdout } = await world.cli("org", "show", "--date", "2026-02-28");
  expect(stdout).toMatch(/\n {2}Logistics\n {4}0150 +Depots +depots.lead@example.com +6150 +2026-02-28\n/);
});

test("a dated move changes open months only, and the same file again changes nothing", async () => {
  const world = await company();
  await close(world);
  const moved = `${ORG}\nSales,0150,2026-02-01`;
  expect(await org(world, moved)).toMatchObject({
    restate_from: "2026-02",
    changes: [{ value: "0150", change: "moved" }],
  });
  expect(world.warnings.at(-1)).toContain('change past days for the cost_center "0150"');
  expect(await charged(world)).toEqual([
    "2026-02-28 Ops 3.00",
    "2026-02-28 Sales 10.00",
    "2026-03-10 Sales 13.00",
  ]);
  expect([await shown(world, "2026-02-28"), await shown(world)]).toEqual([
    "Ops 0150 Sales 0410",
    "Ops Sales 0150 0410",
  ]);
  const book = await world.rows("payer_book");
  expect(await org(world, moved, { today: "2026-04-02" })).toMatchObject({ changes: [], restate_from: null });
  expect(await world.rows("payer_book")).toEqual(book);
});

test("a tree is refused that lacks the unit of a rule or a transfer, or has other levels unasked", async () => {
  const world = await company();
  const book = await world.rows("payer_book");
  const sides = { debit: "cost_center=0410", credit: "cost_center=0150" };
  await transfer({ ...world.options, month: "2026-03", ...sides, amount: "1", reason: "synthetic" });
  await expect(org(world, "Department,Cost Center\nSales,0410")).rejects.toThrow(
    'names the cost_center "0150", which this tree lacks on 2026-03-31',
  );
  await expect(org(world, "Department,Cost Center,Site\nSales,0410,x\nOps,0150,y")).rejects.toThrow(
    "--levels",
  );
  world.setSettings({ rules: [{ name: "Field", charge: { cost_center: "0410" } }] });
  await expect(org(world, "Department,Cost Center\nOps,0150")).rejects.toThrow(
    /line \d.*"0410", which this tree lacks from 2026-03-11 on/,
  );
  world.setSettings({ rules: [{ name: "Depots", charge: { cost_center: "0999" } }] });
  await expect(org(world, ORG)).rejects.toThrow("0999");
  expect(await world.rows("payer_book")).toEqual(book);
});

test("zeros that a spreadsheet dropped are warned of", async () => {
  const world = await company();
  await org(world, ORG.replace("0410", "410"), { dryRun: true });
  expect(world.warnings).toEqual([
    expect.stringContaining('"0410" and "410" differ only'),
    expect.stringContaining('for cost_center: "0410" (1 user; the nearest is "410")'),
  ]);
});

test("rename respells a unit in the tree and in rules, also where closed months keep them", async () => {
  const rules = (unit: string) => ({
    rules: [{ name: "B", when: { user: "b@*" }, charge: { cost_center: unit } }],
  });
  const world = await company();
  world.setSettings(rules("0410"));
  await org(world, ORG);
  await close(world);
  await org(world, `${ORG}\nOps,0160,`);
  const rename = (entity, oldValue, newValue) =>
    renameEntity({ ...world.options, entity, oldValue, newValue });
  await expect(rename("department", "Ops", "Sales")).rejects.toThrow("both units of the tree");
  await expect(rename("cost_center", "0410", "0411")).rejects.toThrow('Write "0411" there first');
  world.setSettings(rules("0411"));
  await rename("cost_center", "0410", "0411");
  await rename("department", "Sales", "Trade");
  expect(await charged(world, "cost_center")).toEqual(["2026-02-28 0411 13.00", "2026-03-10 0411 13.00"]);
  expect(await charged(world)).toEqual(["2026-02-28 Trade 13.00", "2026-03-10 Trade 13.00"]);
  expect(world.warnings.at(-1)).toContain("organisation's file");
});

test("forget takes a tree only whole, and leaves nothing of it or of a rule's name", async () => {
  const world = await company({ rules: [{ name: "All", charge: { project: "Apollo" } }] });
  await load(world, "Email,Team\na@,Red\nb@,Red");
  await close(world);
  const forget = (...entity) => forgetEntity({ ...world.options, entity });
  await expect(forget("department")).rejects.toThrow("--levels cost_center");
  await expect(forget("project")).rejects.toThrow('The rule "All"');
  world.setSettings({});
  await forget("project", "department", "cost_center");
  for (const name of ["payer_book", "payer_day", "org_unit", "entity_level", "statement_line"])
    expect(JSON.stringify(await world.rows(name)), name).not.toMatch(/Apollo|project|Sales|0410|department/);
  expect(await charged(world, "team")).toEqual(["2026-02-28 Red 13.00", "2026-03-10 Red 13.00"]);
});

test("what runs for someone who has left is listed, though their last unit pays for it", async () => {
  const world = await company();
  await load(world, "Email,Cost Center\nb@,0150", { replace: true, today: "2026-03-05" });
  expect(await unassignedUsers(world.options)).toMatchObject({
    users: [],
    left_running: [
      { user_name: "a@example.com", left_on: "2026-03-05", cost: "10.00", first_date: "2026-03-10" },
    ],
  });
  expect((await unassignedUsers({ ...world.options, to: "2026-03-09" })).left_running).toEqual([]);
  expect((await world.cli("users", "unassigned")).stdout).toMatch(
    /warehouse:w1 +a@example.com +2026-03-05 +2026-03-10 +10.00 +USD/,
  );
});
