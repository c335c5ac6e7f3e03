import { expect, test } from "vitest";
import { InputError } from "../../../../src/base/errors.js";
import { raw } from "../../../../src/base/sql/sql.js";
import { importUsers } from "../../../../src/charge/payers/directory/import.js";
import { applyDirectorySettings } from "../../../../src/charge/payers/directory/upkeep.js";
import { withSession } from "../../../../src/data/session.js";
import { openStore } from "../../../../src/data/store/open.js";
import { workbook } from "../../../base/files/workbook.js";
import { useWorlds, type World } from "../../../support/world.js";
import { charged, cost, load, member, memberships } from "./costs.js";

const { newWorld } = useWorlds();

const upkeep = (world: World, today: string) =>
  withSession({ ...world.options, today }, async (session) => {
    await openStore(session.engine, "write");
    await applyDirectorySettings(session);
  });

const shown = async (world: World) =>
  (await world.rows("user_info")).map((row) => row.organizational_entity_value);

test("a workbook with a column for each entity fills user_info", async () => {
  const world = await newWorld();
  const rows = [
    ["User Name", "Email", "Name", "Department", "Cost Center", "Team"],
    ["The Analyst", " A@Example.com", "Analyst", "R&D 'West'", "0410", null],
  ];
  await importUsers({ ...world.options, file: world.file("users.xlsx", workbook({ People: rows })) });
  const person = { user_id: null, display_name: "Analyst" };
  expect(await world.rows("user_info")).toEqual([
    { ...member("a", "0410", "cost_center"), ...person },
    { ...member("a", "R&D 'West'"), ...person },
  ]);
  expect(world.warnings).toEqual([expect.stringContaining('"Team" is empty')]);
});

test("moves and departures leave the past alone, even on the day of the first import", async () => {
  const world = await newWorld();
  await load(world, "Email,Department\na@,Sales\nb@,Sales\nc@,Sales\nd@,Sales");
  const { changes } = await load(world, "Email,Department\na@,Ops\nb@,\nd@,Sales", { replace: true });
  expect(changes.map(({ change }) => change)).toEqual(["moved", "left", "left"]);
  expect(await memberships(world)).toEqual([
    "a Ops 2026-03-11..",
    "a Sales ..2026-03-10",
    "b Sales ..2026-03-10",
    "c Sales ..2026-03-10",
    "d Sales ..",
  ]);
  expect(await shown(world)).toEqual(["Ops", "Sales"]);
  await load(world, "Email,Department\na@,Sales");
  expect(await memberships(world)).toContain("a Sales ..");
});

test("start and end dates make a history, and the same file again changes nothing", async () => {
  const world = await newWorld();
  const text =
    "Email,Department,Start Date,End Date\na@,Ops,2026-03-01,\na@,Sales,2026-02-01,\nb@,Sales,,2026-02-14";
  await load(world, text);
  expect((await load(world, text, { today: "2026-04-01" })).changes).toEqual([]);
  expect(await memberships(world)).toEqual([
    "a Ops 2026-03-01..",
    "a Sales ..2026-02-28",
    "b Sales ..2026-02-14",
  ]);
  expect(world.warnings).toEqual([]);
});

test("only a date corrects the past, and both cases are announced", async () => {
  const world = await newWorld();
  await load(world, "Email,Department\na@,Slaes");
  await load(world, "Email,Department,Start Date\na@,Sales,\na@,Ops,2026-03-11");
  expect(world.warnings).toEqual([
    expect.stringContaining('line 2: a@example.com keeps "Slaes" before 2026-03-11'),
  ]);
  await load(world, "Email,Department\na@,Sales", { from: "2000-01-01" });
  expect(await memberships(world)).toEqual(["a Sales .."]);
  expect(world.warnings[1]).toContain("change past days for 1 membership");
});

test("a planned move reaches user_info on its day", async () => {
  const world = await newWorld();
  await load(world, "Email,Department,Start Date\na@,Sales,\na@,Ops,2026-04-01");
  await upkeep(world, "2026-03-31");
  expect(await shown(world)).toEqual(["Sales"]);
  await upkeep(world, "2026-04-02");
  expect(await shown(world)).toEqual(["Ops"]);
  expect(await memberships(world)).toEqual(["a Ops 2026-04-01..", "a Sales ..2026-03-31"]);
});

test("a split is added up for each entity name", async () => {
  const world = await newWorld();
  await load(world, "Email,Department,Cost Center,Percent\na@,Ops,1,25%\na@,Sales,1,70%\na@,,1,5%");
  expect(await memberships(world)).toEqual(["a (unassigned) 5% ..", "a Ops 25% ..", "a Sales 70% .."]);
  expect(await memberships(world, "cost_center")).toEqual(["a 1 .."]);
  expect(await shown(world)).toEqual(["1", "Sales"]);
});

test("rows written with SQL count at once, and once seen, edits and deletes keep their past", async () => {
  const world = await newWorld();
  await world.insert("cost_agg_day", [cost("a", "1.00"), cost("b", "2.00")]);
  await world.insert("user_info", [member(" A", "Sales", "Department"), member("b", "Legal")]);
  const past = ["2026-03-10 Legal 2.00", "2026-03-10 Sales 1.00"];
  expect(await charged(world)).toEqual(past);
  await upkeep(world, "2026-03-11");
  await world.execute(
    raw(
      "DELETE FROM user_info WHERE user_name LIKE 'b%'; UPDATE user_info SET organizational_entity_value = 'Ops'",
    ),
  );
  expect(await charged(world)).toEqual(past);
  await upkeep(world, "2026-03-11");
  await world.insert("cost_agg_day", [cost("a", "4.00", "2026-03-11"), cost("b", "8.00", "2026-03-11")]);
  expect(await charged(world)).toEqual([...past, "2026-03-11 (unassigned) 8.00", "2026-03-11 Ops 4.00"]);
  expect((await world.rows("user_info")).map((row) => row.user_name)).toEqual([" A@example.com"]);
});

test("two values written for one user are charged once, with a warning", async () => {
  const world = await newWorld();
  await world.insert("cost_agg_day", [cost("a", "1.00")]);
  await world.insert("user_info", [member("A", "Sales"), member("a", "Ops")]);
  await upkeep(world, "2026-03-11");
  expect(await charged(world)).toEqual(["2026-03-10 Ops 1.00"]);
  expect(world.warnings).toEqual([expect.stringContaining("a@example.com several values for department")]);
});

test("an import that stopped between its two writes is healed by the next", async () => {
  const world = await newWorld();
  await load(world, "Email,Department\na@,Sales");
  await world.execute(raw("UPDATE user_info SET organizational_entity_value = 'Ops'"));
  await load(world, "Email,Department,Start Date\na@,Ops,2026-03-05");
  expect(await memberships(world)).toEqual(["a Ops 2026-03-05..", "a Sales ..2026-03-04"]);
});

test("a bad file is refused with its line, and changes nothing", async () => {
  const world = await newWorld();
  await load(world, "Email,Department\nkept@,Sales");
  const cases: [string, RegExp][] = [
    [
      "Email,Department\na@,Sales\nA@,Ops",
      /line 3: a@example.com has the department "Ops" here and "Sales" on line 2/,
    ],
    ["Email,Department,Percent\na@,Sales,60\na@,Ops,30", /line 2: .* sum to 90 \(line 2, 3\)/],
    ["Email,Department,Percent\na@,Sales,-5", /line 2, column "Percent"/],
    ["Email,Department\na@,Sales\nThe Analyst <b@>,Ops", /line 3, column "Email": .* is not a user name/],
    ["Email,Department\n,Ops", /no row has an address/],
    ["Email,Department\n(idle),Ops", /directory.owners/],
    ["Email,Department\na@,#N/A", /line 2, column "Department"/],
    ["Email,Department,Start,End\na@,Ops,2026-02-01,2026-01-01", /column "End".*before the start/],
    [
      "Email,Department,Start,End\na@,Ops,2026-01-01,2026-03-01\na@,Sales,2026-02-01,",
      /another row starts on 2026-02-01/,
    ],
    ["Email,Name\na@,Analyst", /gives nobody an entity/],
    ["Email,Department", /lists no users/],
    ["Person,Department\na@,Ops", /It needs a column Email/],
  ];
  for (const [text, message] of cases) {
    const error = await load(world, text, { replace: true }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  }
  expect(await memberships(world)).toEqual(["kept Sales .."]);
});

test("the command picks columns, and a dry run makes no store", async () => {
  const world = await newWorld();
  world.file("hr.csv", "Email,Department,Phone\na@example.com,Sales,1\nb@example.com,sales,2\n");
  const { code, stdout, stderr } = await world.cli(
    "users",
    "import",
    "hr.csv",
    "--entities",
    "Department",
    "--dry-run",
  );
  expect([code, stdout]).toEqual([
    0,
    "Used as user:       Email\nUsed as entity:     Department\nIgnored, personal:  Phone\n" +
      "Read 2 users, with department.\nMemberships: 2 added, 0 moved, 0 left.\nDry run: nothing was written.\n",
  ]);
  expect(stderr).toContain('"sales" and "Sales" on line 2 differ only in letter case');
  await expect(world.rows("user_info")).rejects.toThrow("no chargeback store");
});

test("an import warns of strangers, of an exodus and of hire dates, and its advice works", async () => {
  const world = await newWorld();
  await world.insert("cost_agg_day", [cost("z", "1.00")]);
  const whole = "Email,Cost Center\na@,1\nb@,1\nc@,1";
  const hired = "Email,CostCenter,Start Date\na@,2,2019-05-13";
  await load(world, whole);
  await load(world, hired, { replace: true });
  expect(world.warnings.slice(1)).toEqual([
    expect.stringMatching(/None of the users .* "a@example.com", .* "z@example.com"/),
    expect.stringContaining("2 of 3 users lose their cost_center"),
    expect.stringMatching(/dates under "Start Date" .* --from 2000-01-01.* --ignore "Start Date"/),
  ]);
  await load(world, whole, { from: "2000-01-01" });
  await load(world, hired, { ignore: ["Start Date"] });
  expect(await memberships(world, "cost_center")).toEqual([
    "a 1 ..2026-03-10",
    "a 2 2026-03-11..",
    "b 1 ..",
    "c 1 ..",
  ]);
});

test("--replace with a list of people keeps the service principals of another file", async () => {
  const world = await newWorld();
  await load(world, "Email,Department\na@,Sales\nb@,Sales\netl-prod,Ops\ndbt-prod,Ops");
  const left = async (text: string) =>
    (await load(world, text, { replace: true })).changes.map(({ user_name }) => user_name);
  expect(await left("Email,Department\na@,Sales")).toEqual(["b@example.com"]);
  expect(world.warnings).toEqual([expect.stringContaining("keeps 2 service principals")]);
  expect(await left("Email,Department\na@,Sales\netl-prod,Ops")).toEqual(["dbt-prod"]);
  expect(world.warnings.at(-1)).toContain("To keep them, import their own file again");
});
