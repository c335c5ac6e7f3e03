// The views' own SQL on DuckDB, with Unity Catalog's functions supplied as macros.
import { createHash } from "node:crypto";
import { beforeAll, expect, test } from "vitest";
import { join, literal, raw, sql, table } from "../../../src/base/sql/sql.js";
import type { Engine } from "../../../src/data/engines/engine.js";
import { withSession } from "../../../src/data/session.js";
import { accessSettings } from "../../../src/data/settings/access.js";
import { openStore } from "../../../src/data/store/open.js";
import { TABLES, VIEWS } from "../../../src/data/store/schema.js";
import {
  EXPOSURES,
  PERSON_COLUMNS,
  RESOURCE_COLUMNS,
  RULE_COLUMNS,
  relationNamed,
  SECURED,
  TAG_COLUMNS,
  WORKLOAD_COLUMNS,
} from "../../../src/publish/access/catalogue.js";
import { policiesFor } from "../../../src/publish/access/policies.js";
import { personReader, recipientReader, UNITY_CATALOG } from "../../../src/publish/access/reader.js";
import { securedQuery } from "../../../src/publish/access/views.js";
import { DETAILS, doubt } from "../../control/finance/doubts.js";
import { useWorlds, type World } from "../../support/world.js";
import {
  ACCESS,
  AFTER,
  amounts,
  fillStore,
  ODD_ENTITY,
  ODD_GROUP,
  rowsOf,
  SALT,
  securedFor,
  type Viewer,
} from "./account.js";

const { newWorld } = useWorlds();
const settings = accessSettings.parse(ACCESS);
const COSTS = [
  "cost_day",
  "cost_agg_day",
  "cost_origin_day",
  "cost_entity_user_day",
  "cost_entity_origin_day",
  "cost_workload_day",
  "cost_entity_workload_day",
];
let world: World;

function as<T>(
  { user = "nobody@example.com", groups = [], recipient = "" }: Viewer,
  work: (engine: Engine) => Promise<T>,
) {
  return withSession(world.options, async ({ engine }) => {
    await openStore(engine, "read");
    await engine.execute(sql`
      CREATE TEMP MACRO "session_user"() AS ${literal(user)};
      CREATE TEMP MACRO is_account_group_member(name) AS name IN (${join(["", ...groups].map(literal))});
      CREATE TEMP MACRO current_recipient(key) AS CASE WHEN key = 'databricks.name' THEN ${literal(recipient)} END;
      CREATE TEMP MACRO sha2(text, bits) AS sha256(text)`);
    return work(engine);
  });
}

/** The rows of the named views, or of all. */
function seenBy(viewer: Viewer, names = SECURED.map(({ name }) => name)) {
  return as(viewer, async (engine) => {
    const seen: Record<string, Record<string, string>[]> = {};
    for (const name of names) seen[name] = await rowsOf(engine, name, securedFor(name, UNITY_CATALOG));
    return seen;
  });
}

const filled = (seen: object) => Object.keys(seen).filter((name) => seen[name].length);

beforeAll(async () => {
  world = await newWorld();
  await fillStore(world);
  await world.insert("bill_line", [{ billing_date: AFTER, price: "0.7" }]);
  await world.insert("run_log", [{ run_id: "1", status: "failed", message: "bob@example.com owes 165.00" }]);
});

test("every table and view of the store is either secured or left out on purpose", () => {
  expect(Object.keys(EXPOSURES).sort()).toEqual([...TABLES, ...VIEWS].map(({ name }) => name).sort());
});

test("every text column of a view that masks is either masked or known to name nobody", () => {
  const harmless =
    /^(account_id|workspace_id|warehouse_id|cloud|currency_code|method|product|resource_type|basis|origin_type|workload_type|parents|line_type|component|(usage_)?month|organizational_entity_\w+)$/;
  const undecided = SECURED.filter(({ name }) => /user$/.test(EXPOSURES[name].kind))
    .flatMap(({ columns }) => columns)
    .filter(
      ({ name, type }) =>
        type === "STRING" &&
        ![
          ...PERSON_COLUMNS,
          ...RESOURCE_COLUMNS,
          ...WORKLOAD_COLUMNS,
          ...TAG_COLUMNS,
          ...RULE_COLUMNS,
          "note",
        ].includes(name) &&
        !harmless.test(name),
    );
  expect(undecided).toEqual([]);
});

test("a stranger sees no cost, person or entity, even in one of a rule's two groups", async () => {
  const seen = await seenBy({ groups: ["planners", "unknown"] });
  expect(filled(seen)).toEqual(["schema_version", "run_log"]);
  expect(seen.run_log).toMatchObject([{ status: "failed", message: null }]);
});

test("finance sees the store as it is", async () => {
  const seen = await seenBy({ groups: ["finance", "sales-leads", "auditors"] });
  await as({}, async (engine) => {
    for (const { name } of SECURED)
      expect(seen[name], name).toEqual(await rowsOf(engine, name, sql`SELECT * FROM ${table(name)}`));
  });
});

test("a user sees their own rows, in any letter case, and no total of an entity or a warehouse", async () => {
  const seen = await seenBy({ user: "Bob@Example.com" });
  expect(amounts(seen.cost_agg_day)).toEqual(["bob 20.00", "bob 30.00"]);
  expect(filled(seen).sort()).toEqual(
    [...COSTS, "membership", "run_log", "schema_version", "statement_line", "warehouse_day"].sort(),
  );
  expect(JSON.stringify(seen)).not.toMatch(/ann|eve\b|130\.00|165/i);
  expect(seen.warehouse_day).toMatchObject([{ warehouse_name: "Shared", dbu: null, dbu_cost: null }]);
});

test("a manager sees the days of membership, and only their part of a user who is split", async () => {
  const seen = await seenBy({ groups: ["sales-leads"] });
  for (const name of [...COSTS, "statement_line"])
    expect(amounts(seen[name]), name).toEqual(["ann 10.00", "bob 20.00", "eve 60.00"]);
  expect(
    seen.cost_agg_day.map((row) => [row.user_id, row.statement_count, row.dbu_contribution_percent]),
  ).toEqual([
    ["id-ann", "7", "25.00000000000000"],
    ["id-bob", "7", "25.00000000000000"],
    ["id-eve", null, null],
  ]);
  expect(seen.cost_entity_day.map((row) => row.dbu_cost)).toEqual(["30.00", "60.00"]);
  expect(seen.budget_status).toMatchObject([{ spent: "90.00" }]);
  expect(seen.user_info).toMatchObject([{ user_name: "ANN@example.com" }]);
  expect(JSON.stringify(seen)).not.toMatch(/OR true|"C1"|"100\.00|"40\.00|60\.0000|"5\.00/);
});

test("the manager whom someone moved to sees only what came after, whatever the names hold", async () => {
  const seen = await seenBy({ groups: [ODD_GROUP] }, [...COSTS, "budget"]);
  for (const name of COSTS) expect(amounts(seen[name]), name).toEqual(["bob 30.00", "eve 40.00"]);
  expect(seen.budget).toMatchObject([{ organizational_entity_value: ODD_ENTITY }]);
});

test.each([
  [{ groups: ["sales-leads", ODD_GROUP] }, ["ann 10.00", "bob 20.00", "bob 30.00", "eve 100.00"]],
  [{ groups: ["sales-leads", "c1-owners"] }, ["ann 10.00", "bob 20.00", "eve 100.00"]],
  [{ groups: ["sales-leads"], user: "eve@example.com" }, ["ann 10.00", "bob 20.00", "eve 100.00"]],
  [{ groups: ["planners", "eu", ODD_GROUP] }, ["? 10.00", "? 20.00", "? 60.00", "bob 30.00", "eve 40.00"]],
])("no cost is counted twice, or unmasked by another rule, for %j", async (viewer, expected) => {
  const seen = await seenBy(viewer, ["cost_agg_day", "cost_origin_day"]);
  expect(Object.values(seen).map(amounts)).toEqual([expected, expected]);
});

test.each([
  [
    ["planners", "eu"],
    ["? 10.00", "? 20.00", "? 60.00"],
  ],
  [["auditors"], ["(unattributed) 5.00", "? 10.00", "? 100.00", "? 20.00", "? 30.00"]],
])("a masked rule shows %j the figures, and no name, id or origin", async (groups, expected) => {
  const seen = await seenBy({ groups });
  expect(amounts(seen.cost_agg_day)).toEqual(expected);
  expect(JSON.stringify(seen)).not.toMatch(/ann|bob|eve\b|example|notebook of/i);
  expect([seen.membership, seen.user_info]).toEqual([[], []]);
  const ann = `user-${createHash("sha256").update(`${SALT}user-ann@example.com`).digest("hex").slice(0, 16)}`;
  for (const name of [...COSTS, "statement_line"])
    expect(seen[name].find((row) => row.dbu_cost === "10.00").user_name).toBe(ann);
});

test.each([
  ["sales-co", ["ann 10.00", "bob 20.00", "eve 60.00"]],
  ["lab", ["? 30.00", "? 40.00"]],
  ["other", []],
])("the recipient %s sees only its entity, whoever reads for it", async (recipient, expected) => {
  const query = securedQuery(
    relationNamed("statement_line"),
    recipientReader(settings.sharing.recipients, UNITY_CATALOG),
  );
  const viewer = { recipient, user: "bob@example.com", groups: ["finance"] };
  expect(amounts(await as(viewer, (engine) => rowsOf(engine, "statement_line", query)))).toEqual(expected);
});

test.each([
  [{}, ["false", "false", "false", "(masked)"]],
  [{ user: "ann@example.com" }, ["false", "true", "false", "(masked)"]],
  [{ groups: ["planners", "eu"] }, ["false", "false", "true", "(masked)"]],
  [{ groups: ["sales-leads"] }, ["false", "false", "true", "Ann@example.com"]],
  [{ groups: ["auditors"] }, ["false", "false", "true", "(masked)"]],
  [{ groups: ["finance"] }, ["true", "true", "true", "Ann@example.com"]],
])("the policies' functions decide a row of Sales for %j", async (viewer, expected) => {
  const bodies = policiesFor(personReader(settings.rules, UNITY_CATALOG), false).map(
    ({ name, body }) => sql`${body} AS ${raw(name)}`,
  );
  const row = raw(
    "(VALUES ('Ann@example.com', 'Department', 'Sales')) AS one (person, entity_name, entity_value)",
  );
  const [answers] = await as(viewer, (engine) => engine.query(sql`SELECT ${join(bodies)} FROM ${row}`));
  expect(Object.values(answers)).toEqual(expected);
});

test("without the secret, masked names are blanked rather than hashed", async () => {
  await world.execute(sql`DELETE FROM access_secret`);
  const seen = await seenBy({ groups: ["planners", "eu"] }, ["cost_agg_day"]);
  expect(amounts(seen.cost_agg_day)).toEqual(["(masked) 10.00", "(masked) 20.00", "(masked) 60.00"]);
});

test("everyone learns the kind and days of a doubt, and only those who see all the rest", async () => {
  const full = doubt("kept", AFTER, AFTER, DETAILS);
  await world.insert("doubt", [full, { ...full, resource_id: "secret-too" }]);
  await world.insert("month_close", [{ month: "2026-02", force_reason: "secret", overridden: "secret" }]);
  const seen = (viewer: Viewer) => seenBy(viewer, ["doubt", "month_close"]);
  const message = expect.stringMatching(/earlier figures stand/);
  for (const viewer of [{ user: "bob@example.com" }, { groups: ["sales-leads"] }]) {
    const rows = await seen(viewer);
    expect(rows.doubt).toEqual([doubt("kept", AFTER, AFTER, { message })]);
    expect(JSON.stringify(rows)).not.toMatch(/secret|7654/);
  }
  expect((await seen({ groups: ["auditors"] })).doubt[1]).toEqual({ ...full, message });
  expect((await seen({ groups: ["finance"] })).doubt[1]).toEqual(full);
});
