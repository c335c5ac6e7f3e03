import { beforeAll, expect, test } from "vitest";
import { identifier, type Sql, sql, table } from "../../src/base/sql/sql.js";
import { withSession } from "../../src/data/session.js";
import { accessSettings } from "../../src/data/settings/access.js";
import { applyIn, planAccess } from "../../src/publish/access/access.js";
import { relationNamed } from "../../src/publish/access/catalogue.js";
import { recipientReader } from "../../src/publish/access/reader.js";
import { securedQuery } from "../../src/publish/access/views.js";
import { setTree } from "../charge/payers/paid.js";
import { DETAILS, doubt } from "../control/finance/doubts.js";
import {
  ACCESS,
  amounts,
  fillStore,
  identityOf,
  ODD_ENTITY,
  ODD_GROUP,
  rowsOf,
  securedFor,
  type Viewer,
} from "../publish/access/account.js";
import { withUnity } from "../publish/access/unity.js";
import { useWorlds, type World } from "../support/world.js";

const { newWorld } = useWorlds();
const onSpark = Boolean(globalThis.chargebackTestBackend);
let world: World;

const read = (name: string, query: Sql) =>
  withSession(world.options, async ({ engine }) => {
    await engine.openStore("read");
    if (!onSpark) await engine.execute(sql`CREATE TEMP MACRO sha2(text, bits) AS sha256(text)`);
    return rowsOf(engine, name, query);
  });

beforeAll(async () => {
  world = await newWorld({}, { access: ACCESS });
  await fillStore(world);
});

test.each<[string, Viewer, string, string[]]>([
  ["a user", { user: "Bob@example.com" }, "cost_agg_day", ["bob 20.00", "bob 30.00"]],
  ["a manager", { groups: ["sales-leads"] }, "cost_origin_day", ["ann 10.00", "bob 20.00", "eve 60.00"]],
  ["a manager after a move", { groups: [ODD_GROUP] }, "cost_agg_day", ["bob 30.00", "eve 40.00"]],
  [
    "finance",
    { groups: ["finance"] },
    "cost_agg_day",
    ["(unattributed) 5.00", "ann 10.00", "bob 20.00", "bob 30.00", "eve 100.00"],
  ],
  ["a stranger", { groups: ["planners"] }, "cost_agg_day", []],
])("%s sees only their rows", async (_who, viewer, name, expected) => {
  expect(amounts(await read(name, securedFor(name, identityOf(viewer))))).toEqual(expected);
});

test("a user sees the names of their warehouses, and not their bills", async () => {
  const query = securedFor("warehouse_day", identityOf({ user: "bob@example.com" }));
  expect(await read("warehouse_day", query)).toMatchObject([{ warehouse_name: "Shared", dbu_cost: null }]);
});

test("a manager sees that a day is in doubt, and not whose or by how much", async () => {
  await world.insert("doubt", [doubt("gap", "2026-03-02", "2026-03-08", DETAILS)]);
  expect(await read("doubt", securedFor("doubt", identityOf({ groups: ["sales-leads"] })))).toEqual([
    doubt("gap", "2026-03-02", "2026-03-08", { message: expect.stringMatching(/^Nothing is recorded/) }),
  ]);
});

test("a recipient sees only its entity's statements", async () => {
  const reader = recipientReader(
    accessSettings.parse(ACCESS).sharing.recipients,
    identityOf({ recipient: "lab" }),
  );
  const query = securedQuery(relationNamed("statement_line"), reader);
  expect(amounts(await read("statement_line", query))).toEqual(["? 30.00", "? 40.00"]);
});

test.runIf(onSpark)(
  "apply makes every view, draws a secret that it never sends, and records its grants",
  async () => {
    await world.execute(sql`DELETE FROM ${table("access_secret")}`);
    const schema = `${world.options.env.CHARGEBACK_SCHEMA}_secured`;
    const unityOnly = (text: string) => (/^(GRANT|(CREATE|ALTER) SHARE)/.test(text) ? [] : undefined);
    try {
      await withSession(world.options, (session) =>
        applyIn(withUnity(session, unityOnly), identityOf({ groups: ["planners", "eu"] })),
      );
      const rows = await read("cost_agg_day", sql`SELECT * FROM ${identifier(schema, "cost_agg_day")}`);
      expect(amounts(rows)).toEqual(["? 10.00", "? 20.00", "? 60.00"]);
      const [{ salt }] = await world.rows("access_secret");
      expect(salt).toMatch(/^[0-9a-f]{64}$/);
      expect(
        JSON.stringify(globalThis.chargebackTestWarehouses.get(world.folder).endpoint.statements),
      ).not.toContain(salt);
      world.setSettings({ access: { ...ACCESS, readers: [] } });
      expect((await planAccess(world.options)).statements[0]).toMatch(/^REVOKE .* FROM `account users`$/);
    } finally {
      await world.execute(sql`DROP SCHEMA IF EXISTS ${identifier(schema)} CASCADE`);
    }
  },
);

test("a division's reader sees the cost and the budgets of the departments under it", async () => {
  await setTree(
    world,
    ["division", "department"],
    [
      ["division", "Commercial"],
      ["division", ODD_ENTITY],
      ["department", "Sales", "Commercial"],
      ["department", ODD_ENTITY, ODD_ENTITY],
    ],
  );
  const access = { rules: [{ group: "leads", sees: `division=${ODD_ENTITY}` }] };
  const seen = (name: string) => read(name, securedFor(name, identityOf({ groups: ["leads"] }), access));
  expect(amounts(await seen("cost_workload_day"))).toEqual(["bob 30.00", "eve 40.00"]);
  expect(await seen("budget_status")).toMatchObject([{ spent: "70.00" }]);
  expect(await seen("budget")).toMatchObject([{ organizational_entity_value: ODD_ENTITY }]);
});
