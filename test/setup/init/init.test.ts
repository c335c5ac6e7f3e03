import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { expect, test } from "vitest";
import { run } from "../../../src/charge/run/run.js";
import { readSettingsFile } from "../../../src/data/settings/file.js";
import { jsonSchemaText } from "../../../src/data/settings/json-schema.js";
import { settingsSchema } from "../../../src/data/settings/schema.js";
import { sourceSpecs } from "../../../src/data/sources/specs.js";
import { init } from "../../../src/setup/init/init.js";
import { jsonLines } from "../../data/sources/files/folder.js";
import { cloudCost, DAY, event, price, statement, usage, warehouseInfo } from "../../support/rows.js";
import { chargeback, useWorlds } from "../../support/world.js";

const { newFolder, newWorld } = useWorlds();

test("the settings file holds the defaults, and its examples are valid too", async () => {
  const config = join(newFolder(), "new", "chargeback.yml");
  await init({ config, env: {} });
  expect(readSettingsFile(config)).toEqual(settingsSchema.parse({}));
  writeFileSync(config, readFileSync(config, "utf8").replace(/^( *)# (?!yaml-)/gm, "$1"));
  expect(readSettingsFile(config)).toMatchObject({
    pricing: { currency: "USD" },
    budgets: { file: "budgets.csv" },
    rules: [{ when: { user: ["dbt-prod"] } }, { charge: { department: "Finance" } }],
    workloads: { query_tags: ["project"] },
  });
});

test("the command keeps its flags in the settings, says what comes next, and overwrites nothing", async () => {
  const cwd = newFolder();
  const first = await chargeback(["init", "--source", "my: exports", "--today", "2026-03-01"], { cwd });
  expect(first.stdout).toMatch(
    /Wrote chargeback.yml\nWrote export-sources.sql\n.*chargeback pull.*the queries.*my: exports.*chargeback run/s,
  );
  expect(readdirSync(join(cwd, "my: exports"))).toEqual([]);
  expect(readSettingsFile(join(cwd, "chargeback.yml")).source).toBe("my: exports");
  expect(readFileSync(join(cwd, "export-sources.sql"), "utf8")).toContain(
    "DATE '2026-01-01' AND DATE '2026-02-28'",
  );

  const files = ["chargeback.yml", "export-sources.sql"];
  for (const name of files) writeFileSync(join(cwd, name), "# mine\n");
  const second = await chargeback(["init", "--json"], { cwd });
  expect(JSON.parse(second.stdout)).toMatchObject({
    settings: { written: false },
    queries: { written: false },
  });
  expect(files.map((name) => readFileSync(join(cwd, name), "utf8"))).toEqual(["# mine\n", "# mine\n"]);
});

test.each(["duckdb", "databricks"] as const)(
  "on %s the settings name a schema that lies beside them",
  async (engine) => {
    const folder = newFolder();
    const { settings, json_schema } = await init({ config: join(folder, "team.yml"), engine, env: {} });
    const [, named] = /^# yaml-language-server: \$schema=(.+)\n/.exec(readFileSync(settings.path, "utf8"));
    expect(json_schema).toEqual({ path: join(folder, named), written: true });
    expect(readFileSync(json_schema.path, "utf8")).toBe(jsonSchemaText());
  },
);

test("what init writes may lie among the exports", async () => {
  const world = await newWorld({
    usage: [usage({ dbu: "2" })],
    prices: [price({ amount: "0.5" })],
    history: [statement({ user: "ann" })],
  });
  await init({ config: join(world.folder, "exports", "chargeback.yml"), engine: "databricks", env: {} });
  const warnings = [];
  const { billed } = await run({ ...world.options, onWarning: (text) => warnings.push(text) });
  expect([billed.dbu_cost, warnings]).toEqual(["1.00", []]);
});

test("the schema of another version is replaced, and no other file of its name", async () => {
  const folder = newFolder();
  const path = join(folder, ".chargeback.schema.json");
  const over = async (text: string) => {
    writeFileSync(path, text);
    const { json_schema } = await init({ config: join(folder, "chargeback.yml"), env: {} });
    return [json_schema.written, readFileSync(path, "utf8")];
  };
  const current = jsonSchemaText();
  expect(await over(current.replace("lookback_days", "older"))).toEqual([true, current]);
  expect(await over(current)).toEqual([false, current]);
  expect(await over('{ "title": "Mine" }')).toEqual([false, '{ "title": "Mine" }']);
});

test.each([[{ from: "2026-13-01" }], [{ engine: "spark" as never }]])(
  "%j is refused before anything is written",
  async (given) => {
    const folder = newFolder();
    await expect(init({ config: join(folder, "chargeback.yml"), env: {}, ...given })).rejects.toThrow(
      /--(from|engine)/,
    );
    expect(readdirSync(folder)).toEqual([]);
  },
);

test("what the queries export is all that a run needs, and holds no other rows, query tags or statement text", async () => {
  const origin = {
    dashboard_id: "d",
    legacy_dashboard_id: "",
    job_info: { job_id: "" },
    notebook_id: "",
    genie_space_id: "",
    alert_id: "",
  };
  const ran = (columns) =>
    statement({
      query_source: origin,
      query_tags: { "who's": "bob", mail: "secret" },
      statement_text: "secret",
      ...columns,
    });
  const tables = {
    usage: [
      usage({ dbu: "40" }),
      usage({ dbu: "5", warehouse: null }),
      usage({ dbu: "7", start: "2026-03-09 10:00" }),
    ],
    prices: [price({ amount: "0.5" })],
    history: [ran({ user: "ann", read_bytes: 1 }), ran({ user: "bi", read_bytes: 3 })],
    events: [event({ at: "10:00", clusters: 1 })],
    warehouses: [warehouseInfo({})],
    cloud_cost: [cloudCost({ cost: "8" })],
  };
  const settings = {
    allocation: { weights: { read_bytes: 1 }, shared_identities: { tag: "who's", principals: ["bi"] } },
    sources: Object.fromEntries(Object.keys(tables).map((name) => [name, `my_${name}`])),
  };
  const world = await newWorld({}, settings, { embeddedOnly: true });
  const { queries, source } = await init({ ...world.options, from: DAY });
  const statements = readFileSync(queries.path, "utf8")
    .split(";\n")
    .filter((text) => text.includes("SELECT\n"));

  const specs = sourceSpecs(readSettingsFile(world.options.config));
  const database = await DuckDBInstance.create();
  const connection = await database.connect();
  for (const [n, [name, rows]] of Object.entries(tables).entries()) {
    await connection.run(`CREATE TABLE my_${name} AS FROM '${world.file(`${name}.jsonl`, jsonLines(rows))}'`);
    for (const { path, type } of specs.find((spec) => spec.name === name).columns) {
      if (path.length === 1)
        await connection.run(`ALTER TABLE my_${name} ADD IF NOT EXISTS ${path[0]} ${type}`);
    }
    if (name === "history")
      await connection.run(
        "ALTER TABLE my_history ALTER query_tags TYPE MAP(VARCHAR, VARCHAR) USING to_json(query_tags)",
      );
    await connection.run(`COPY (${statements[n]}) TO '${join(source, `${n}.csv`)}'`);
  }
  connection.closeSync();
  database.closeSync();

  expect(readFileSync(join(source, "0.csv"), "utf8").trim().split("\n")).toHaveLength(2);
  expect(readFileSync(join(source, "2.csv"), "utf8")).not.toContain("secret");
  await run(world.options);
  expect(await world.rows("cost_agg_day")).toMatchObject([
    { user_name: "ann", dbu_cost: "5.00", cloud_cost: "2.00" },
    { user_name: "bob", dbu_cost: "15.00", cloud_cost: "6.00" },
  ]);
});
