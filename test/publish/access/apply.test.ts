// The statements that only Unity Catalog runs, as text. The record of them is kept in a real store.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { sql } from "../../../src/base/sql/sql.js";
import { sqlFailure } from "../../../src/data/engines/databricks/failures.js";
import { AccessError } from "../../../src/data/engines/databricks/grants.js";
import { withSession } from "../../../src/data/session.js";
import { applyIn, planAccess } from "../../../src/publish/access/access.js";
import { UNITY_CATALOG } from "../../../src/publish/access/reader.js";
import { useWorlds, type World } from "../../support/world.js";
import { plant } from "../organisation.js";
import { ACCESS } from "./account.js";
import { withUnity } from "./unity.js";

const { newWorld } = useWorlds();
const POLICIES = { tag: "cost", policies: { to: ["engineers"], exempt: ["job"] } };
const FULL = { ...ACCESS, ...POLICIES };
const SECURED = "`main`.`chargeback_secured`";
let world: World;

async function plan(access: object) {
  world.setSettings({ access });
  return (await planAccess(world.options)).statements;
}

const starting = (texts: readonly string[], pattern: RegExp) => texts.filter((text) => pattern.test(text));

beforeAll(async () => {
  world = await newWorld();
});

describe("the plan", () => {
  test("grants readers the secured schema and nothing of the store, with names kept as names", async () => {
    const statements = await plan(ACCESS);
    const principals = [
      "account users",
      "finance",
      "auditors",
      "sales-leads",
      "planners",
      "o'ps``\\\" -- leads",
      "c1-owners",
    ];
    expect(starting(statements, /^GRANT/)).toEqual([
      ...principals.flatMap((name) => [
        `GRANT USE CATALOG ON CATALOG \`main\` TO \`${name}\``,
        `GRANT USE SCHEMA, SELECT ON SCHEMA ${SECURED} TO \`${name}\``,
      ]),
      "GRANT SELECT ON SHARE `chargeback_statements` TO RECIPIENT `sales-co`",
      "GRANT SELECT ON SHARE `chargeback_statements` TO RECIPIENT `lab`",
    ]);
    expect(statements.join()).toContain("is_account_group_member('o\\'ps`\\\\\" -- leads')");
    expect(starting(statements, /TAGS|POLICY/)).toEqual([]);
    expect(existsSync(join(world.folder, "chargeback.duckdb"))).toBe(false);
  });

  test("keeps the recipients' view out of the readers' schema", async () => {
    const statements = await plan(ACCESS);
    const view = "`main`.`chargeback`.`shared_statement_line`";
    expect(starting(statements, /current_recipient/).map((text) => text.split("\n")[0])).toEqual([
      `ALTER VIEW ${view} AS`,
    ]);
    expect(statements).toContain(`ALTER SHARE \`chargeback_statements\` ADD VIEW ${view}`);
  });

  test("tags the columns of people and entities, and exempts the job from every policy", async () => {
    const statements = await plan(FULL);
    expect(statements).toContain(
      "ALTER TABLE `main`.`chargeback`.`cost_agg_day` ALTER COLUMN `user_name` SET TAGS ('cost' = 'person')",
    );
    const tableTags = starting(statements, /^ALTER TABLE \S+ SET/).map((text) =>
      /`(\w+)` SET.*'(\w+)'/.exec(text).slice(1),
    );
    expect(Object.fromEntries(tableTags)).toEqual({
      ...{ schema_version: "open", checkpoint: "open", computed_range: "open", entity_level: "open" },
      ...{ cost_agg_day: "by_person", cost_origin_day: "by_person", cost_resource_day: "by_person" },
      ...{ budget: "by_entity", owner_rule: "by_entity", closed_statement_line: "by_entity" },
    });
    const policies = starting(statements, /^CREATE OR REPLACE POLICY/).map((text) => text.split("\n"));
    expect(policies.map((lines) => lines[2])).toEqual(Array(4).fill("TO `engineers` EXCEPT `job`"));
    expect(policies[0].slice(3)).toEqual([
      "FOR TABLES WHEN NOT (has_tag_value('cost', 'open') OR has_tag_value('cost', 'by_person') OR has_tag_value('cost', 'by_entity'))",
    ]);
    expect(policies[1]).toEqual([
      "CREATE OR REPLACE POLICY `chargeback_by_person` ON SCHEMA `main`.`chargeback`",
      "ROW FILTER `main`.`chargeback`.`chargeback_by_person`",
      "TO `engineers` EXCEPT `job`",
      "FOR TABLES WHEN (has_tag_value('cost', 'by_person'))",
      "MATCH COLUMNS (has_tag_value('cost', 'person')) AS person",
      "USING COLUMNS (person)",
    ]);
    expect(policies[3].slice(-2)).toEqual(["ON COLUMN person", "USING COLUMNS (entity_name, entity_value)"]);
  });

  test("warns where a policy would filter those who read the views", async () => {
    await plan({ tag: "cost", policies: { to: ["account users"], exempt: ["job"] } });
    expect(world.warnings.at(-1)).toMatch(/"account users", who also read the secured views/);
  });

  const crowd = (length: number) => ({
    tag: "cost",
    policies: { to: Array.from({ length }, (_, n) => `team-${n}`), exempt: ["job"] },
  });

  test("gives a policy as many principals as it can take", async () => {
    expect((await plan(crowd(19))).join()).toContain("`team-18` EXCEPT `job`");
  });

  test.each([
    [{ rules: [{ group: "a" }] }, /line \d: access.rules.0.sees is missing/],
    [{ rules: [{ sees: "all" }] }, /needs either group or all_groups/],
    [{ rules: [{ all_groups: [], sees: "all" }] }, /must list a group/],
    [{ rules: [{ group: "a", sees: "department" }] }, /must be all or NAME=VALUE/],
    [{ sharing: { recipients: [{ name: "a", sees: "all" }] } }, /must be NAME=VALUE/],
    [{ readers: ["a\nb"] }, /no control character/],
    [{ policies: POLICIES.policies }, /needs access.tag/],
    [crowd(20), /line \d+: access.policies may name 20 principals at most/],
    [{ schema: "Chargeback" }, /the store's own schema/],
  ])("refuses %j", async (access, message) => {
    await expect(plan(access)).rejects.toThrow(message);
  });
});

describe("applying", () => {
  let sent: string[];
  const apply = (
    access: object,
    { fault = (_text: string): unknown => undefined, present = [], user = "job" } = {},
  ) => {
    world.setSettings({ access });
    sent = [];
    const answer = (text: string) => {
      if (text.startsWith("SELECT session_user()")) return [{ name: user, in_group: "false" }];
      if (text.startsWith("SELECT")) return undefined;
      if (text.startsWith("SHOW")) return present.map((tableName) => ({ tableName }));
      if (fault(text)) throw fault(text);
      sent.push(text);
      return [];
    };
    return withSession(world.options, (session) => applyIn(withUnity(session, answer), UNITY_CATALOG));
  };
  const failing = (pattern: RegExp, error: Error) => ({
    fault: (text: string) => pattern.test(text) && error,
  });
  const UNDOING = /^(REVOKE|DROP)|REMOVE VIEW|UNSET TAGS/;

  beforeEach(() => world.execute(sql`DELETE FROM access_object`));

  test("sends the plan, and the same again", async () => {
    const planned = (await plan(FULL)).map((text) => text.replace(/^--.*\n/gm, ""));
    await apply(FULL);
    expect(sent).toEqual(planned);
    expect(world.warnings.at(-1)).toMatch(/No cost is stored for department=Sales, /);
    const there = failing(/ADD VIEW/, sqlFailure("RESOURCE_ALREADY_EXISTS: Shared Table already exists"));
    expect(await apply(FULL, { ...there, present: ["cost_agg_day"] })).toMatchObject({ removed_count: 0 });
    expect(sent).toEqual(planned.filter((text) => !text.includes("ADD VIEW")));
  });

  test("takes back all that has left the settings, rights first and tags after their policies", async () => {
    await apply(FULL);
    await apply({ readers: ["finance"] });
    const verbs = sent.map(
      (text) =>
        /REMOVE VIEW|UNSET|RECIPIENT|^DROP \w+|^\w+/.exec(text.replace(/^(ALTER|REVOKE SELECT)/, " "))[0],
    );
    expect([...new Set(verbs)].join()).toBe(
      "REVOKE,RECIPIENT,REMOVE VIEW,DROP VIEW,CREATE,INSERT,GRANT,DROP POLICY,DROP FUNCTION,UNSET",
    );
    expect(starting(sent, /^REVOKE USE/)).toHaveLength(6);
    expect(sent).toContain(`REVOKE USE SCHEMA, SELECT ON SCHEMA ${SECURED} FROM \`account users\``);
    expect(sent).toContain(
      "ALTER SHARE `chargeback_statements` REMOVE VIEW `chargeback`.`shared_statement_line`",
    );
    expect(starting(sent, /FROM `finance`/)).toEqual([]);
    await apply({ readers: ["finance"] });
    expect(starting(sent, UNDOING)).toEqual([]);
  });

  test("empties the old schema when the views move", async () => {
    await apply({});
    const views = starting(sent, /^CREATE OR REPLACE VIEW/).map((text) => text.split(" ")[4]);
    await apply({ schema: "other" });
    expect(starting(sent, UNDOING).sort()).toEqual([
      ...views.map((name) => `DROP VIEW IF EXISTS ${name}`).sort(),
      `REVOKE USE SCHEMA, SELECT ON SCHEMA ${SECURED} FROM \`account users\``,
    ]);
  });

  test("after stops midway, revokes what was granted and passes over what never was", async () => {
    const unknown = failing(
      /`typo`/,
      sqlFailure("PRINCIPAL_DOES_NOT_EXIST: Could not find principal with name typo"),
    );
    await expect(apply({ readers: ["early", "typo"] }, unknown)).rejects.toThrow(/only in part.*TO `typo`/);
    await expect(apply({ readers: [] }, failing(/^REVOKE/, new Error("lost")))).rejects.toThrow("lost");
    await apply({ readers: [] }, unknown);
    expect(starting(sent, /^REVOKE/)).toEqual([
      `REVOKE USE SCHEMA, SELECT ON SCHEMA ${SECURED} FROM \`early\``,
    ]);
    expect((await world.rows("access_object")).filter(({ kind }) => kind === "grant")).toEqual([]);
  });

  test("goes on without the right to grant the catalog, but not without the right to make a view", async () => {
    const denied = new AccessError(
      "Cannot write the store. The warehouse answered: PERMISSION_DENIED",
      [],
      "job",
    );
    await apply({}, failing(/USE CATALOG/, denied));
    expect(world.warnings.at(-1)).toMatch(
      /ask an admin for: GRANT USE CATALOG ON CATALOG `main` TO `account users`;/,
    );
    await expect(apply({}, failing(/VIEW/, denied))).rejects.toThrow(/PERMISSION_DENIED\nGet the rights/);
    expect(starting(sent, /^GRANT/)).toEqual([]);
  });

  test("refuses a schema that holds anything else, and policies that would filter whoever applies them", async () => {
    await expect(apply({}, { present: ["salaries"] })).rejects.toThrow(
      /holds salaries, which every reader would get/,
    );
    await expect(apply(FULL, { user: "admin" })).rejects.toThrow(/exempt does not cover admin/);
    expect([sent, await world.rows("access_object")]).toEqual([[], []]);
  });

  test("asks the governed tag for new values only once a rule names a unit with others under it", async () => {
    const uses = () => starting(sent, /'by_unit'|'parents'/).map((text) => text.split("\n")[0]);
    await apply(FULL);
    expect(uses()).toEqual([]);
    await plant(world);
    await apply(FULL);
    const lines = "ALTER TABLE `main`.`chargeback`.`closed_statement_line`";
    expect(uses()).toEqual([
      `${lines} ALTER COLUMN \`parents\` SET TAGS ('cost' = 'parents')`,
      `${lines} SET TAGS ('cost' = 'by_unit')`,
      ...["unit_mask", "by_unit", "restricted"].map(
        (name) => `CREATE OR REPLACE POLICY \`chargeback_${name}\` ON SCHEMA \`main\`.\`chargeback\``,
      ),
    ]);
  });
});

test("on the embedded engine plan prints SQL and apply refuses; without access, --if-configured does nothing", async () => {
  world.setSettings({ access: {}, databricks: { catalog: "finops" } });
  expect((await world.cli("access", "plan")).stdout).toMatch(
    /^CREATE SCHEMA IF NOT EXISTS `finops`.`chargeback_secured`;\n/,
  );
  expect(await world.cli("access", "apply", "--if-configured")).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/Unity Catalog/),
  });
  world.setSettings({ engine: "databricks" });
  expect(await world.cli("access", "apply", "--if-configured")).toMatchObject({ code: 0, stderr: "" });
  world.setSettings({});
  await expect(planAccess(world.options)).rejects.toThrow(/no access section/);
});
