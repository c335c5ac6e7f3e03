import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { sql } from "../../../src/base/sql/sql.js";
import { settingsSchema } from "../../../src/data/settings/schema.js";
import { openSources } from "../../../src/data/sources/open.js";
import { sourceSpecs } from "../../../src/data/sources/specs.js";
import { type DoctorResult, doctor } from "../../../src/setup/doctor/doctor.js";
import { checkSources } from "../../../src/setup/doctor/sources.js";
import { DENIED, mockWarehouse } from "../../data/engines/databricks/mock.js";
import { event, price, statement, usage } from "../../support/rows.js";
import { chargeback, useWorlds } from "../../support/world.js";

const { newWorld } = useWorlds();
const SOURCES = {
  usage: [usage({ dbu: "1" })],
  prices: [price({ amount: "1" })],
  history: [statement({ user: "ann", start: "2026-02-09 10:00" })],
  events: [event({ at: "2020-01-01 10:00", clusters: 1 })],
};
const statuses = ({ checks }: DoctorResult) =>
  Object.fromEntries(checks.map(({ name, status }) => [name, status]));

describe("on exported files", () => {
  test("it tells how fresh each source is, and makes no store", async () => {
    const world = await newWorld(SOURCES);
    const { code, stdout } = await world.cli("doctor");
    expect(code).toBe(0);
    expect(stdout).toMatch(/ok +usage +system.billing.usage reaches 2026-03-10/);
    expect(stdout).toMatch(/ok +prices +.* last changed on 2020-01-01/);
    expect(stdout).toMatch(/warning +history +.* reaches only 2026-02-09, 30 days ago/);
    expect(stdout).toMatch(/warning +events +.* no rows in the last year/);
    expect(stdout).toMatch(/ok +cloud_cost +.* is not there/);
    expect(stdout).toMatch(/ok +store +.* no tables yet.*\nok +write/);
    expect(existsSync(join(world.folder, "chargeback.duckdb"))).toBe(false);
  });

  test("it reports a missing source and a store that cannot be written together", async () => {
    const world = await newWorld({ usage: SOURCES.usage });
    const result = await doctor({ ...world.options, db: join(world.file("plain", ""), "store.duckdb") });
    expect([result.ok, statuses(result)]).toEqual([
      false,
      { sources: "failed", store: "ok", write: "failed" },
    ]);
  });

  test("it says which files lack a column that rules need, and is silent where none does", async () => {
    const { query_tags: _, ...untagged } = SOURCES.history[0];
    const when = {
      user: "*",
      workload: "dbt_model:*",
      query_tag: { "Cost.Center": "1" },
      tag: { team: "a" },
    };
    const rules = [{ name: "a", when, charge: { department: "Sales" } }];
    const world = await newWorld({ ...SOURCES, history: [untagged] }, { rules });
    const said = async () =>
      (await doctor(world.options)).checks
        .filter(({ name }) => name === "rules")
        .map(({ status, detail }) => `${status} ${detail}`);
    expect(await said()).toEqual([
      expect.stringMatching(/^warning .*usage.jsonl has no column for custom_tags\./),
      expect.stringMatching(
        /history.jsonl has no column for the query tag "@@dbt_model_name", the query tag "Cost.Center"\./,
      ),
    ]);
    await world.setSources({ ...SOURCES, usage: [usage({ dbu: "1", custom_tags: {} })] });
    expect(await said()).toEqual([]);
    world.setSettings({});
    await world.setSources({ ...SOURCES, history: [untagged] });
    expect(await said()).toEqual([]);
  });

  test("it fails a store from a newer version", async () => {
    const world = await newWorld(SOURCES);
    await world.execute(sql`UPDATE schema_version SET version = 999`);
    const { checks } = await doctor(world.options);
    expect(checks.at(-1)).toMatchObject({
      name: "store",
      status: "failed",
      detail: expect.stringMatching(/999/),
    });
  });
});

describe("on Databricks", () => {
  test("it stops at a failed sign-in", async () => {
    const { endpoint } = await mockWarehouse();
    const result = await doctor({
      engine: "databricks",
      env: { ...endpoint.env, DATABRICKS_TOKEN: "expired" },
    });
    expect([result.ok, statuses(result)]).toEqual([false, { sign_in: "failed" }]);
  });

  test("a source of the whole bill that is denied gets its GRANT, and stops neither it nor a run", async () => {
    const warehouse = await mockWarehouse(({ text }) =>
      /typeof.*`audit`/.test(text) ? { error: DENIED } : undefined,
    );
    const settings = settingsSchema.parse({ scope: "account" });
    const grant = "GRANT SELECT ON TABLE system.access.audit TO `job@example.com`;";
    const warn = (text) => warehouse.warnings.push(text);
    await warehouse.use(async (engine) => {
      const session = { engine, settings, warn, today: "2026-03-11", progress() {} };
      const commands = (await checkSources(session)).find(({ name }) => name === "commands");
      expect(commands).toMatchObject({ status: "warning", grants: expect.arrayContaining([grant]) });
      const specs = sourceSpecs(settings).filter(({ name }) => name === "commands");
      expect(await openSources(session, specs)).not.toHaveProperty("commands");
    });
    expect(warehouse.warnings).toEqual([expect.stringContaining(grant)]);
  });

  test("it prints every missing GRANT once, and exits 3", async () => {
    const { endpoint } = await mockWarehouse(({ text }) =>
      /typeof|^CREATE/.test(text) ? { error: DENIED } : undefined,
    );
    const { code, stdout } = await chargeback(["doctor", "--engine", "databricks"], { env: endpoint.env });
    expect([code, stdout]).toEqual([3, expect.stringContaining("7 checks failed.")]);
    expect([...stdout.matchAll(/GRANT (.*) TO `job@example.com`;/g)].map((match) => match[1])).toEqual([
      "USE CATALOG ON CATALOG system",
      "USE SCHEMA ON SCHEMA system.billing",
      "SELECT ON TABLE system.billing.usage",
      "SELECT ON TABLE system.billing.list_prices",
      "USE SCHEMA ON SCHEMA system.query",
      "SELECT ON TABLE system.query.history",
      "USE SCHEMA ON SCHEMA system.compute",
      "SELECT ON TABLE system.compute.warehouse_events",
      "SELECT ON TABLE system.compute.warehouses",
      "SELECT ON TABLE system.billing.cloud_infra_cost",
      "USE CATALOG ON CATALOG main",
      "USE SCHEMA, SELECT, MODIFY, CREATE TABLE ON SCHEMA main.chargeback",
    ]);
  });
});
