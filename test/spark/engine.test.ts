import { writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { identifier, join, literal, scratch, sql, table, value } from "../../src/base/sql/sql.js";
import type { Engine } from "../../src/data/engines/engine.js";
import { settingsSchema } from "../../src/data/settings/schema.js";
import { openSources } from "../../src/data/sources/open.js";
import { sourceSpecs } from "../../src/data/sources/specs.js";
import { COST_AGG_DAY } from "../../src/data/store/tables/allocation.js";
import { BUDGET } from "../../src/data/store/tables/budgets.js";
import { COMPUTED_RANGE } from "../../src/data/store/tables/runs.js";
import { doctor } from "../../src/setup/doctor/doctor.js";
import { price, statement, usage } from "../support/rows.js";
import { rendezvous, replacedBy, useSparkWorlds } from "./worlds.js";

const { newWorld } = useSparkWorlds();

async function deltaWorld() {
  const world = await newWorld();
  world.warehouse.useDeltaScratch();
  return world;
}

test("the session is in UTC and ANSI mode, whatever the warehouse's defaults", async () => {
  await (await newWorld()).withEngine(async (engine) => {
    const midnight = await engine.query(sql`SELECT unix_millis(TIMESTAMP '1970-01-01 00:00:00') AS ms`);
    expect(midnight).toEqual([{ ms: "0" }]);
    await expect(engine.query(sql`SELECT CAST('x' AS INT) AS n`)).rejects.toThrow("CAST_INVALID_INPUT");
  });
});

test("text stays text beyond the warehouse's limit on parameters, and where Spark would fill in a variable", async () => {
  const texts = Array.from({ length: 300 }, (_, n) => `${n} \${system:user.name} \\%\\u0041 '' \0\n😀`);
  const rows = await (await newWorld()).withEngine((engine) =>
    engine.query(sql`SELECT explode(array(${join([...texts.map(value), literal(texts[0])])})) AS text`),
  );
  expect(rows.map(({ text }) => text)).toEqual([...texts, texts[0]]);
});

test("a load of no rows, or of more than one statement takes, arrives whole and is dropped on close", async () => {
  const world = await deltaWorld();
  const columns = [
    { name: "n", type: "INT" },
    { name: "padding", type: "STRING" },
  ] as const;
  const rows = Array.from({ length: 3000 }, (_, n) => ({
    n: String(n),
    padding: n ? "é".repeat(200) : null,
  }));
  await world.withEngine(async (engine) => {
    await engine.openStore("write");
    await engine.load("many", columns, rows);
    await engine.load("none", columns, []);
    const both = sql`SELECT * FROM ${scratch("many")} UNION ALL SELECT * FROM ${scratch("none")} ORDER BY n`;
    expect(await engine.query(both)).toEqual(rows);
    expect([(await world.tableNames()).length, await engine.relations()]).toEqual([2, []]);
  });
  expect(await world.tableNames()).toEqual([]);
});

test.each(["write", "read"] as const)(
  "in %s mode, a definition follows a name that is staged again",
  async (mode) => {
    const world = await deltaWorld();
    const rows = await world.withEngine(async (engine) => {
      await engine.openStore(mode);
      await engine.stage("base", sql`SELECT ${value("1")} AS n -- a comment`);
      await engine.define("twice", sql`SELECT CAST(n AS INT) * 2 AS n FROM ${scratch("base")}`);
      await engine.stage("before", sql`SELECT n FROM ${scratch("twice")}`);
      await engine.stage("base", sql`SELECT 5 AS n`);
      world.endpoint.restart();
      return engine.query(
        sql`SELECT b.n AS before, t.n AS now FROM ${scratch("before")} b CROSS JOIN ${scratch("twice")} t`,
      );
    });
    expect(rows).toEqual([{ before: "2", now: "10" }]);
    const schemas = await world.warehouse.direct(`SHOW SCHEMAS LIKE '${world.warehouse.schema}'`);
    expect(schemas.length).toBe(mode === "write" ? 1 : 0);
  },
);

test("a table gets its comments, key and clustering", async () => {
  const world = await newWorld();
  const columns = await world.withEngine(async (engine) => {
    await engine.openStore("write");
    await engine.createTable(COST_AGG_DAY);
    return engine.columns(COST_AGG_DAY.name);
  });
  expect(columns).toEqual(COST_AGG_DAY.columns.map(({ name, type }) => ({ name, type })));
  const name = `${world.warehouse.schema}.cost_agg_day`;
  const described = await world.warehouse.direct(`DESCRIBE ${name}`);
  expect(described.slice(0, columns.length).map((row) => row[2])).toEqual(
    COST_AGG_DAY.columns.map((column) => column.description),
  );
  const [[format, , , description, , , , , clustering, , , properties]] = await world.warehouse.direct(
    `DESCRIBE DETAIL ${name}`,
  );
  expect([format, description, clustering]).toEqual([
    "delta",
    COST_AGG_DAY.description,
    "['billing_date', 'warehouse_id']",
  ]);
  expect(properties).toContain("billing_date,account_id,workspace_id,warehouse_id,user_name");
});

describe("replace", () => {
  test("fits rows to an adopted table whose types differ, and refuses what does not fit", async () => {
    const world = await newWorld();
    await world.withEngine(async (engine) => {
      await engine.openStore("write");
      await engine.execute(
        sql`CREATE TABLE ${table("old")} (id BIGINT, day TIMESTAMP, cost DECIMAL(20,4)) USING DELTA`,
      );
      const write = (id: string) =>
        engine.replace(
          "old",
          sql`day >= DATE '2026-03-01'`,
          sql`SELECT ${value(id)}, DATE '2026-03-10', CAST(1.25 AS DECIMAL(38,2))`,
        );
      await write("9007199254740993");
      await expect(write("no number")).rejects.toThrow("CAST_INVALID_INPUT");
      expect(
        await engine.query(
          sql`SELECT id, CAST(day AS STRING) AS day, CAST(cost AS STRING) AS cost FROM ${table("old")}`,
        ),
      ).toEqual([{ id: "9007199254740993", day: "2026-03-10 00:00:00", cost: "1.2500" }]);
    });
  });

  test("from two writers at once leaves one writer's rows, even in an empty table", async () => {
    const world = await newWorld();
    const prepare = (engine: Engine) =>
      engine.openStore("write").then(() => engine.createTable(COMPUTED_RANGE));
    await world.withEngine(prepare);
    const meet = rendezvous();
    world.endpoint.fault = ({ text }) => (replacedBy(text) ? meet("write") : undefined);
    const write = (engine: Engine) =>
      engine.replace(
        "computed_range",
        sql`first_day > DATE '2026-01-01'`,
        sql`SELECT DATE '2026-02-01', DATE '2026-02-02'`,
      );
    await Promise.all([world.withEngine(write), world.withEngine(write)]);
    expect(
      await world.warehouse.direct(`SELECT count(*) FROM ${world.warehouse.schema}.computed_range`),
    ).toEqual([["1"]]);
  });
});

describe("a source", () => {
  const specs = sourceSpecs(settingsSchema.parse({}), { metrics: [], userTags: ["end user"] });

  /** Puts one row with these columns in place of a system table, and reads `wanted` from it. */
  async function readFrom(source: string, columns: string, row: object, wanted: string[]) {
    const world = await newWorld();
    const spec = specs.find(({ name }) => name === source);
    const path = `${world.folder}/rows.jsonl`;
    writeFileSync(path, JSON.stringify(row));
    world.warehouse.setTable(spec.table.replace("system.", ""), "json", path, columns);
    return world.withEngine(async (engine) => {
      const cells = join(
        wanted.map((name) => sql`CAST(${identifier(name)} AS STRING) AS ${identifier(name)}`),
      );
      return Object.values(
        (
          await engine.query(
            sql`SELECT ${cells} FROM ${(await openSources({ engine, settings: settingsSchema.parse({}), warn() {} }, [spec]))[source]}`,
          )
        )[0],
      );
    });
  }

  const PRICE_KEY =
    "sku_name STRING, cloud STRING, currency_code STRING, price_start_time DATE, price_end_time DATE";

  test.each([
    ["a contract's struct", "pricing STRUCT<default DECIMAL(9,3)>", { pricing: { default: 0.5 } }],
    ["JSON text", "pricing STRING", { pricing: '{"default":"0.5"}' }],
    ["a dotted name", "`pricing.default` STRING", { "pricing.default": "0.5" }],
    ["a flat name", "PRICING_DEFAULT DOUBLE", { PRICING_DEFAULT: 0.5 }],
  ])("may hold its price as %s, and what it lacks is NULL", async (_, column, row) => {
    const cells = await readFrom("prices", `${PRICE_KEY}, ${column}`, row, [
      "default_price",
      "effective_price",
      "account_id",
    ]);
    expect(cells).toEqual(["0.500000000000000000", null, null]);
  });

  test("that lacks required columns is refused with their names", async () => {
    const reading = readFrom("prices", PRICE_KEY.replace("cloud STRING, ", ""), {}, ["cloud"]);
    await expect(reading).rejects.toThrow(/list_prices lacks cloud, pricing.default.*sources.prices/);
  });

  test("may be flat, with numeric ids and its tags as JSON", async () => {
    const columns =
      "account_id STRING, workspace_id BIGINT, warehouse_id STRING, executed_by STRING, start_time TIMESTAMP, end_time TIMESTAMP, query_tags STRING";
    const row = { workspace_id: 1234567890123456, warehouse_id: "w1", query_tags: '{"end user":"ann"}' };
    const cells = await readFrom("history", columns, row, [
      "workspace_id",
      "warehouse_id",
      "user_tag_1",
      "job_id",
    ]);
    expect(cells).toEqual(["1234567890123456", "w1", "ann", null]);
  });
});

test("doctor passes a warehouse that a run can use, and leaves nothing in it", async () => {
  const world = await newWorld({
    usage: [usage({ dbu: "1" })],
    prices: [price({ amount: "1" })],
    history: [statement({ user: "ann", start: "2026-02-09 23:00" })],
  });
  world.warehouse.useDeltaScratch();
  await world.withEngine((engine) => engine.openStore("write").then(() => engine.createTable(BUDGET)));
  const { ok, checks } = await doctor(world.options);
  expect(checks.map(({ status, detail }) => `${status} ${detail}`)).toEqual(
    [
      /^ok Signed in as \w/,
      /^ok system.billing.usage reaches 2026-03-10/,
      /^ok system.billing.list_prices last changed on 2020-01-01/,
      /^warning system.query.history reaches only 2026-02-09, 30 days ago/,
      /^warning system.compute.warehouse_events is not there/,
      /^warning system.compute.warehouses is not there/,
      /^ok system.billing.cloud_infra_cost is not there/,
      /^ok .* holds budget/,
      /^ok .* can be written/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect([ok, await world.tableNames()]).toEqual([true, ["budget"]]);
});
