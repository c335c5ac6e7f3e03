// The secured views, the report and the dashboard, on a company with a tree and rules.
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { join as joinSql, literal, raw, sql } from "../../src/base/sql/sql.js";
import { sum } from "../../src/base/values/money.js";
import { closeMonth } from "../../src/control/finance/close.js";
import { withSession } from "../../src/data/session.js";
import { accessSettings } from "../../src/data/settings/access.js";
import { relationNamed, SECURED } from "../../src/publish/access/catalogue.js";
import { policiesFor } from "../../src/publish/access/policies.js";
import { personReader, recipientReader } from "../../src/publish/access/reader.js";
import { securedQuery } from "../../src/publish/access/views.js";
import { report } from "../../src/publish/report/report.js";
import { cost } from "../charge/payers/directory/costs.js";
import { useWorlds, type World } from "../support/world.js";
import { identityOf, rowsOf, SALT, securedFor } from "./access/account.js";
import { viewing } from "./dashboard/viewer.js";
import { fillCompany, limit, MEMBERS, plant, RULES } from "./organisation.js";
import { embedded, rowsOf as factsOf, totalsBy } from "./report/embedded.js";

const ACCESS = {
  rules: [
    { group: "commercial", sees: "division=Commercial" },
    { group: "corporate", sees: "division=Corporate" },
    { group: "sales", sees: "department=Sales" },
    { group: "treasury", sees: "cost_center=0120" },
    { group: "planners", sees: "division=Commercial", mask_users: true },
    { group: "everything", sees: "all" },
  ],
  sharing: { recipients: [{ name: "subsidiary", sees: "division=Commercial" }] },
};
const OF_CORPORATE = /Corporate|Finance|0120|Treasury|fay|ledger|Payroll|"d2"/;

const { newWorld } = useWorlds();
let world: World;
beforeAll(async () => {
  world = await fillCompany(await newWorld({}, { rules: RULES }));
  await world.insert("access_secret", [{ salt: SALT }]);
  await world.execute(sql`CREATE MACRO sha2(text, bits) AS sha256(text)`);
});

const secured = (name: string, groups: string[]) => securedFor(name, identityOf({ groups }), ACCESS);

const seenBy = (groups: string[], names = SECURED.map(({ name }) => name), store = world) =>
  withSession(store.options, async ({ engine }) => {
    await engine.openStore("read");
    const seen: Record<string, Record<string, string>[]> = {};
    for (const name of names) seen[name] = await rowsOf(engine, name, secured(name, groups));
    return seen;
  });

const total = (rows): number => sum(rows.map((row) => row.dbu_cost)).toNumber();
const byLevel = (rows) =>
  totalsBy<Record<string, string>>(
    rows,
    (row) => row.organizational_entity_name,
    (row) => Number(row.dbu_cost),
  );
const shown = (rows, columns: string): string[] =>
  rows
    .map((row) => columns.split(" ").map((name) => row[name] ?? "-"))
    .map((cells) => cells.join(" ").replace("@example.com", ""))
    .sort();

describe("the secured views", () => {
  test("give a division all that lay under it, once at each level, and nothing else", async () => {
    const seen = await seenBy(["commercial"]);
    for (const kind of ["user_", "origin_", "workload_", ""])
      expect(byLevel(seen[`cost_entity_${kind}day`]), kind).toEqual({
        division: 171,
        department: 171,
        cost_center: 171,
      });
    expect(byLevel(seen.statement_line)).toEqual({ division: 171, department: 171, cost_center: 171 });
    expect(
      ["cost_day", "cost_workload_day", "cost_agg_day", "cost_origin_day", "cost_resource_day"].map((name) =>
        total(seen[name]),
      ),
    ).toEqual([171, 171, 43, 43, 128]);
    expect(seen.cost_workload_day).toContainEqual(
      expect.objectContaining({
        workload_id: "orders",
        query_tags: '{"payer":"0410"}',
        statement_count: "3",
      }),
    );
    expect(JSON.stringify(seen.cost_workload_day)).toContain("Pipeline review");
    // The job's last tag that day was another division's.
    expect(shown(seen.resource_tag, "tag_key tag_value")).toEqual(["env prod"]);
    expect(shown(seen.membership, "user_name end_date")).toEqual([
      "ann 9999-12-31",
      "bob 2026-03-04",
      "cat 9999-12-31",
    ]);
    expect(shown(seen.user_info, "user_name")).toEqual(["ann", "cat"]);
    expect(shown(seen.budget, "organizational_entity_value")).toEqual(["0150", "0410", "Commercial"]);
    expect(shown(seen.budget_status, "organizational_entity_value spent")).toEqual([
      "0410 161.00",
      "Commercial 171.00",
    ]);
    expect(JSON.stringify(seen.org_unit)).toContain("field.lead@example.com");
    for (const [name, rows] of Object.entries(seen))
      expect(JSON.stringify(rows), name).not.toMatch(OF_CORPORATE);
  });

  test("give the new parent of a unit only what came after the move", async () => {
    const seen = await seenBy(["corporate"], ["cost_day", "membership", "budget_status", "resource_tag"]);
    expect(total(seen.cost_day)).toBe(340);
    expect(shown(seen.membership, "user_name start_date")).toEqual(["bob 2026-03-05", "fay 2000-01-01"]);
    expect(shown(seen.budget_status, "organizational_entity_value")).toEqual(["0120"]);
    expect(shown(seen.resource_tag, "tag_value")).toEqual(["0120", "prod"]);
  });

  test.each([
    [["commercial", "sales"], 171, ["0410", "Commercial"]],
    [["commercial", "treasury"], 507, ["0120", "0410", "Commercial"]],
    [["commercial", "corporate"], 511, ["0120", "0150", "0410", "Commercial"]],
  ])("count nothing twice for %j", async (groups, expected, budgets) => {
    const seen = await seenBy(groups, ["cost_day", "cost_workload_day", "budget_status"]);
    expect([total(seen.cost_day), total(seen.cost_workload_day)]).toEqual([expected, expected]);
    expect(shown(seen.budget_status, "organizational_entity_value")).toEqual(budgets);
  });

  test("give a masked reader the figures, and no workload, label, rule or owner", async () => {
    const seen = await seenBy(["planners"]);
    expect(total(seen.cost_workload_day)).toBe(171);
    expect(byLevel(seen.cost_entity_workload_day).cost_center).toBe(171);
    expect(new Set(seen.cost_workload_day.map((row) => row.workload_id)).size).toBe(4);
    for (const [name, rows] of Object.entries(seen))
      expect(JSON.stringify(rows), name).not.toMatch(
        /example\.com|orders|Pipeline|Nightly|Editor|"(dbt|d1|j1)"|payer|prod\b|by (query )?tag/,
      );
  });

  test("give those who see all the store as it is", async () => {
    const names = ["cost_workload_day", "org_unit", "membership", "budget", "budget_status"];
    const seen = await seenBy(["everything", "commercial"], names);
    for (const name of names) {
      const columns = relationNamed(name)
        .columns.map((column) => column.name)
        .join(" ");
      expect(shown(seen[name], columns), name).toEqual(shown(await world.rows(name), columns));
    }
  });

  test("give a recipient the statements of its division at every level", async () => {
    const { recipients } = accessSettings.parse(ACCESS).sharing;
    const reader = recipientReader(recipients, identityOf({ recipient: "subsidiary" }));
    const rows = await world.query(sql`
      SELECT organizational_entity_name, CAST(dbu_cost AS STRING) AS dbu_cost
      FROM (${securedQuery(relationNamed("statement_line"), reader)}) AS shared`);
    expect(byLevel(rows)).toEqual({ division: 171, department: 171, cost_center: 171 });
  });

  test("are matched by the policies on closed statements", async () => {
    const reader = personReader(accessSettings.parse(ACCESS).rules, identityOf({ groups: ["commercial"] }));
    const { body } = policiesFor(reader, true).find(({ name }) => name === "chargeback_by_unit");
    const paths = [
      { division: "Commercial" },
      { division: "Corporate" },
      { division: '"division":"Commercial"' },
    ];
    const rows = paths.map(
      (path, n) => sql`(${raw(String(n))}, 'department', 'Sales', ${literal(JSON.stringify(path))})`,
    );
    expect(
      await world.query(
        sql`SELECT n FROM (VALUES ${joinSql(rows)}) AS lines (n, entity_name, entity_value, parents) WHERE ${body}`,
      ),
    ).toEqual([{ n: "0" }]);
  });
});

async function written(store: World, entity?: string) {
  const result = await report({ ...store.options, out: join(store.folder, "report.html"), entity });
  const data = await embedded(result.path);
  const under = (name: string) => (row) => row.entities[data.entity_names.indexOf(name)];
  const origins = factsOf(data, data.origins);
  return {
    result,
    data,
    costsBy: (name: string) => totalsBy(factsOf(data, data.costs), under(name), (row) => row.dbu_cost / 100),
    originsOf: (name: string, value: string) =>
      totalsBy(
        origins.filter((row) => under(name)(row) === value),
        (row) => `${row.origin_type}:${row.origin_id}`,
        (row) => row.cost / 100,
      ),
  };
}

describe("the report", () => {
  test("holds the bill once at each level, where rules divide a row by workload", async () => {
    const { result, data, costsBy, originsOf } = await written(world);
    expect(result.totals).toMatchObject([{ total_cost: "511.00" }]);
    expect(costsBy("division")).toEqual({ Commercial: 171, Corporate: 340 });
    expect(costsBy("cost_center")).toEqual({ "0410": 161, "0120": 336, "0150": 6, "(unassigned)": 8 });
    expect(originsOf("cost_center", "0120")).toEqual({ "dashboard:d2": 16, "dbt_model:ledger": 64 });
    expect(data.origin_names).toEqual([
      ["dashboard/1/d1", "Pipeline review"],
      ["dashboard/1/d2", "Payroll"],
    ]);
    expect(data.resource_names).toEqual([["job/1/j1", "Nightly load"]]);
    expect(data.unit_names).toContainEqual(["cost_center", "0410", "Field sales"]);
  });

  test("of a division holds the units under it, for the days on which they lay there", async () => {
    const { result, data, costsBy, originsOf } = await written(world, "division=Commercial");
    expect(result.totals).toMatchObject([{ total_cost: "171.00" }]);
    expect(data.entity_names).toEqual(["division", "department", "cost_center"]);
    expect(costsBy("department")).toEqual({ Sales: 171 });
    expect(costsBy("cost_center")).toEqual({ "0410": 161, "0150": 2, "(unassigned)": 8 });
    expect(originsOf("cost_center", "0410")).toEqual({ "dashboard:d1": 1, "dbt_model:orders": 32 });
    expect(shown(data.budgets, "entity_value")).toEqual(["0410", "Commercial"]);
    expect(JSON.stringify(data)).not.toMatch(OF_CORPORATE);
  });
});

test("the dashboard names units and workloads, and shows a division's reader the levels under it", async () => {
  const standIns = SECURED.map(({ name }) => [name, sql`(${secured(name, ["commercial"])}\n)`]);
  await viewing(world, async ({ costBy }) => {
    for (const entity of ["Treasury (0120)", "0120"])
      expect(await costBy("origins", "origin", { group_by: "cost_center", entity: [entity] })).toEqual({
        "Payroll (d2)": "16.00",
        ledger: "64.00",
      });
  });
  await viewing(
    world,
    async ({ costBy, select }) => {
      expect(await costBy("costs", "entity", { group_by: "cost_center" })).toEqual({
        "Field sales (0410)": "161.00",
        "Depots (0150)": "2.00",
        "(unassigned)": "8.00",
      });
      expect(await select("budgets", { entity: "entity" }, { group_by: "cost_center" })).toEqual([
        { entity: "Field sales (0410)" },
      ]);
    },
    Object.fromEntries(standIns),
  );
});

test("a month that was closed before the tree lies under nothing", async () => {
  const late = await newWorld();
  await late.insert("cost_agg_day", [cost("ann", "1.00", "2026-02-28"), cost("ann", "2.00", "2026-03-09")]);
  await late.insert("user_info", [MEMBERS[0], { ...MEMBERS[2], user_name: "ann@example.com" }]);
  await late.insert("checkpoint", [{ last_processed_date: "2026-03-09" }]);
  await late.insert("budget", [
    limit("cost_center", "0410", "500"),
    limit("cost_center", "0410", "5000", { period: "year" }),
  ]);
  await closeMonth({
    ...late.options,
    month: "2026-02",
    force: true,
    reason: "A synthetic month of one day",
  });
  await plant(late);
  const seen = await seenBy(["sales"], ["budget_status"], late);
  expect(shown(seen.budget_status, "month period spent")).toEqual(["2026-03 month 2.00"]);
  const { costsBy } = await written(late, "department=Sales");
  expect([costsBy("department"), costsBy("cost_center")]).toEqual([
    { Sales: 3 },
    { "(unassigned)": 1, "0410": 2 },
  ]);
});
