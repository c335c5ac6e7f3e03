import { expect, test } from "vitest";
import { identifier, join, literal, sql, table } from "../../src/base/sql/sql.js";
import { withDisplayNames } from "../../src/charge/payers/directory/display-names.js";
import { forgetEntity } from "../../src/charge/payers/directory/forget.js";
import { renameEntity } from "../../src/charge/payers/directory/rename.js";
import { withSession } from "../../src/data/session.js";
import { peekStore } from "../../src/data/store/open.js";
import { TABLES } from "../../src/data/store/schema.js";
import { budget, cost, load, member, memberships } from "../charge/payers/directory/costs.js";
import { amounts, identityOf, rowsOf, SALT, securedFor } from "../publish/access/account.js";
import { useWorlds } from "../support/world.js";

const { newWorld } = useWorlds();

const shown = (rows, columns: string): string[] =>
  rows
    .map((row) =>
      columns
        .split(" ")
        .map((name) => row[name])
        .join(" ")
        .replaceAll("@example.com", ""),
    )
    .sort();

test("a department follows the Databricks user, and each charge keeps the name that it ran under", async () => {
  const world = await newWorld();
  const ran = (user, user_id, amount, day = "2026-03-10") => cost(user, amount, day, { user_id });
  await world.insert("cost_agg_day", [
    ran("old", "1", "1.00", "2026-03-01"),
    ran("new", "1", "2.00"),
    ran("new", "1", "4.00", "2026-03-11"),
    // The address "passed" has gone from one person to another.
    ran("first", "2", "8.00"),
    ran("passed", "2", "16.00", "2026-03-01"),
    ran("passed", "3", "32.00"),
    { ...ran("", "7000000000000001", "64.00"), user_name: "nightly load" },
  ]);
  await world.insert("user_info", [
    { ...member("Old", "Sales"), display_name: "Analyst" },
    member("passed", "Legal"),
    { ...member("", "Platform"), user_name: "app-1\t", user_id: "7000000000000001", display_name: "Loader" },
  ]);
  const charges = async () =>
    shown(
      await world.rows("cost_entity_user_day"),
      "dbu_cost user_name display_name organizational_entity_value",
    );
  const before = [
    "1.00 old Analyst Sales",
    "16.00 passed passed Legal",
    "2.00 new Analyst Sales",
    "32.00 passed passed Legal",
    "4.00 new Analyst Sales",
    "64.00 nightly load Loader Platform",
    "8.00 first first (unassigned)",
  ];
  expect(await charges()).toEqual(before);
  await world.insert("access_secret", [{ salt: SALT }]);
  await withSession(world.options, async ({ engine }) => {
    await engine.openStore("read");
    if (engine.name === "duckdb")
      await engine.execute(sql`CREATE TEMP MACRO sha2(text, bits) AS sha256(text)`);
    const view = "cost_entity_user_day";
    const seen = (viewer) => rowsOf(engine, view, securedFor(view, identityOf(viewer)));
    expect(amounts(await seen({ user: "new@example.com" }))).toEqual(["new 2.00", "new 4.00"]);
    const masked = await seen({ groups: ["planners", "eu"] });
    expect(amounts(masked)).toEqual(["? 1.00", "? 2.00", "? 4.00"]);
    expect(JSON.stringify(masked)).not.toMatch(/Analyst|example/);
  });
  await load(world, "Email,Department\nnew@,Ops");
  expect(await charges()).toEqual(before.with(4, "4.00 new Analyst Ops"));
  expect(world.warnings).toEqual([
    expect.stringContaining("old@example.com has the same id as new@example.com"),
  ]);
  const named = await withSession(world.options, async ({ engine }) =>
    withDisplayNames(
      engine,
      ["nightly load", "app-1", "nobody"].map((user_name) => ({ user_name })),
      await peekStore(engine),
    ),
  );
  expect(named.map(({ display_name }) => display_name)).toEqual(["Loader", "Loader", "nobody"]);
});

test("rename keeps real moves, and forget leaves no trace and no total changed", async () => {
  const world = await newWorld();
  const rows = [
    "a@,Slaes,,",
    "a@,Sales,2026-02-10,",
    "a@,Ops,2026-03-01,",
    "b@,Ops,,40",
    "b@,Slaes,,30",
    "b@,Sales,,30",
  ];
  await load(world, `Email,Team,Start Date,Percent\n${rows.join("\n")}`);
  const team = { organizational_entity_name: "team", organizational_entity_value: "Slaes" };
  const month = { month: "2026-02", usage_month: "2026-02" };
  await world.insert("cost_agg_day", [cost("a", "5.00", "2026-02-01")]);
  await world.insert("closed_statement_line", [
    cost("a", "5.00", undefined, { ...team, ...month }),
    cost("a", "5.00", undefined, { ...member("a", "Shops", "phone"), ...month }),
  ]);
  await world.insert("month_close", [{ ...month, closed_at: "2026-03-05 00:00:00" }]);
  await world.insert("budget", [budget("Slaes ", "9.00", { organizational_entity_name: "Team" })]);
  await world.insert("alert_log", [{ ...team, channel: "chat", alert_id: "1" }]);
  const lines = async () =>
    shown(
      await world.rows("statement_line"),
      "month organizational_entity_name organizational_entity_value amount",
    );

  const renaming = { ...world.options, entity: "Team", oldValue: "Slaes", newValue: "Sales" };
  expect(await renameEntity(renaming)).toMatchObject({ closed_lines: 1 });
  expect(await renameEntity(renaming)).toMatchObject({ renamed: [] });
  expect(await memberships(world, "team")).toEqual([
    "a Ops 2026-03-01..",
    "a Sales ..2026-02-28",
    "b Ops 40% ..",
    "b Sales 60% ..",
  ]);
  expect(shown(await world.rows("budget"), "organizational_entity_value")).toEqual(["Sales"]);
  expect((await lines()).filter((line) => line.includes("team"))).toEqual([
    "2026-02 team Slaes 5.00",
    "2026-03 team Sales 5.00",
    "2026-03 team Slaes -5.00",
  ]);

  await world.insert("user_info", [
    { ...member("robot", null, "team"), display_name: "Loader" },
    member("a", "North", "site"),
  ]);
  await forgetEntity({ ...world.options, entity: ["team", "phone"] });
  expect(await forgetEntity({ ...world.options, entity: "team" })).toMatchObject({ removed: [] });
  expect(await lines()).toEqual([
    "2026-02 site (unassigned) 5.00",
    "2026-03 site (unassigned) -5.00",
    "2026-03 site North 5.00",
  ]);
  const traces = TABLES.map(({ name, columns }) => {
    const text = sql`lower(concat_ws(' ', ${join(columns.map((each) => sql`CAST(${identifier(each.name)} AS STRING)`))}))`;
    const holds = ["%slaes%", "%sales%", "%ops%"].map((word) => sql`${text} LIKE ${literal(word)}`);
    return sql`SELECT ${literal(name)} AS name FROM ${table(name)} WHERE ${join(holds, " OR ")}`;
  });
  expect(await world.query(join(traces, " UNION ALL "))).toEqual([]);
  expect(shown(await world.rows("user_info"), "user_name display_name organizational_entity_name")).toEqual([
    "a  site",
    "robot Loader site",
  ]);
  const log = await world.query(sql`SELECT command, status FROM ${table("run_log")}`);
  expect(new Set(shown(log, "command status"))).toEqual(
    new Set(["users forget succeeded", "users rename succeeded"]),
  );
});
