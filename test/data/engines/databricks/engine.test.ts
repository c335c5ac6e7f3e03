import { describe, expect, test } from "vitest";
import { scratch, sql } from "../../../../src/base/sql/sql.js";
import { fieldsOf } from "../../../../src/data/engines/databricks/fields.js";
import { settingsSchema } from "../../../../src/data/settings/schema.js";
import { openSources } from "../../../../src/data/sources/open.js";
import { sourceSpecs } from "../../../../src/data/sources/specs.js";
import { RUN_LOG } from "../../../../src/data/store/tables/runs.js";
import { DENIED, mockWarehouse, NEVER, textColumn } from "./mock.js";

const daysAgo = (days: number) => `_scratch_${Math.floor(Date.now() / 1000) - days * 86_400}_0123abcd_bills`;
const dropped = (warehouse) =>
  warehouse.ran().flatMap((text: string) => /^DROP TABLE.*`(\w+)`$/.exec(text)?.[1] ?? []);

describe("scratch tables", () => {
  const tables = ["budget", "_scratch_notes", daysAgo(8), daysAgo(6)];
  const listing = ({ text }) => (text.startsWith("SHOW") ? textColumn("tableName", ...tables) : undefined);

  test("are hidden, and a writer drops those of runs long dead", async () => {
    const warehouse = await mockWarehouse(listing);
    expect(await warehouse.use((engine) => engine.relations())).toEqual(["budget", "_scratch_notes"]);
    expect(dropped(warehouse)).toEqual([]);
    await warehouse.use((engine) => engine.openStore("write"));
    expect(dropped(warehouse)).toEqual([tables[2]]);
  });

  test("are not shared by two runs, and are dropped even after Ctrl-C", async () => {
    const controller = new AbortController();
    const warehouse = await mockWarehouse(({ text }) => {
      if (!text.endsWith("SELECT 2")) return undefined;
      controller.abort(new Error("Stopped"));
      return NEVER;
    });
    await warehouse.use((engine) => engine.stage("bills", sql`SELECT 1`));
    const stopped = warehouse.use((engine) => engine.stage("bills", sql`SELECT 2`), {
      signal: controller.signal,
    });
    await expect(stopped).rejects.toThrow("Stopped");
    expect(new Set(dropped(warehouse)).size).toBe(2);
  });

  test.each([
    ["in one script", undefined, [/^BEGIN\nDROP TABLE .*_a`;\nDROP TABLE .*_b`;\nEND$/]],
    ["one by one where scripts are refused", { error: "No" }, [/^BEGIN/, /^DROP .*_a`$/, /^DROP .*_b`$/]],
  ])("are dropped %s", async (_, answer, expected) => {
    const warehouse = await mockWarehouse(({ text }) => (text.startsWith("BEGIN") ? answer : undefined));
    await warehouse.use(async (engine) => {
      for (const name of ["a", "b"]) await engine.stage(name, sql`SELECT 1`);
    });
    expect(warehouse.ran().slice(2)).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
  });

  test("that cannot be dropped are a warning, not a failure", async () => {
    const warehouse = await mockWarehouse(({ text }) =>
      text.startsWith("DROP") ? { error: "No" } : undefined,
    );
    await warehouse.use((engine) => engine.stage("bills", sql`SELECT 1`));
    expect(warehouse.warnings).toEqual([expect.stringMatching(/left in main.chargeback/)]);
  });

  test("are done without by a reader who may not create them", async () => {
    const warehouse = await mockWarehouse(({ text }) =>
      text.startsWith("CREATE") ? { error: DENIED } : undefined,
    );
    await warehouse.use(async (engine) => {
      await engine.stage("a", sql`SELECT 1`);
      await engine.stage("b", sql`SELECT * FROM ${scratch("a")}`);
      await engine.stage("a", sql`SELECT 2`);
      await engine.query(sql`SELECT * FROM ${scratch("b")}`);
    });
    expect(warehouse.ran().slice(1)).toEqual(["SELECT * FROM (SELECT * FROM (SELECT 1\n)\n)"]);
  });

  test("are asked for with a GRANT once doing without them makes a statement too long", async () => {
    const warehouse = await mockWarehouse(({ text }) =>
      text.startsWith("CREATE") ? { error: DENIED } : undefined,
    );
    const doubling = warehouse.use(async (engine) => {
      await engine.stage("a", sql`SELECT 1`);
      for (let step = 0; step < 15; step++)
        await engine.stage("a", sql`SELECT 1 FROM ${scratch("a")}, ${scratch("a")}`);
    });
    await expect(doubling).rejects.toThrow(
      "GRANT USE SCHEMA, SELECT, CREATE TABLE ON SCHEMA main.chargeback",
    );
  });
});

describe("the store", () => {
  test("declares its primary keys where the warehouse takes them", async () => {
    const warehouse = await mockWarehouse();
    await warehouse.use((engine) => engine.createTable(RUN_LOG));
    expect(warehouse.ran()).toEqual([
      expect.stringMatching(/`run_id` STRING NOT NULL.*PRIMARY KEY \(`run_id`\)/s),
    ]);
  });

  test("is not created again, which would take a right on the catalog", async () => {
    const warehouse = await mockWarehouse();
    await warehouse.use((engine) => engine.openStore("write"));
    expect(warehouse.ran()).toEqual(["SHOW TABLES IN `main`.`chargeback`"]);
  });

  test.each([
    ["[NO_SUCH_CATALOG_EXCEPTION] Catalog 'main' was not found.", "The catalog main does not exist"],
    ["[SCHEMA_NOT_FOUND] No.", "GRANT USE CATALOG, CREATE SCHEMA ON CATALOG main TO `job@example.com`;"],
    [
      DENIED,
      "GRANT USE SCHEMA, SELECT, MODIFY, CREATE TABLE ON SCHEMA main.chargeback TO `job@example.com`;",
    ],
  ])("that answers %s says what to do", async (error, advice) => {
    const warehouse = await mockWarehouse(
      ({ text }) => ({ SHOW: { error }, CREA: { error: DENIED } })[text.slice(0, 4)],
    );
    await expect(warehouse.use((engine) => engine.openStore("write"))).rejects.toThrow(advice);
  });
});

describe("an optional source", () => {
  async function openEvents(error: string, events?: string) {
    const warehouse = await mockWarehouse(({ text }) => (text.includes("typeof") ? { error } : undefined));
    const specs = sourceSpecs(settingsSchema.parse({ sources: { events } })).filter(
      ({ name }) => name === "events",
    );
    const opened = await warehouse.use((engine) =>
      openSources(
        { engine, settings: settingsSchema.parse({}), warn: (text) => warehouse.warnings.push(text) },
        specs,
      ),
    );
    return [opened.events, warehouse.warnings];
  }

  test.each([
    "[TABLE_OR_VIEW_NOT_FOUND] `system`.`compute`.`warehouse_events`",
    "[SCHEMA_NOT_FOUND] `compute`",
  ])("is missing on %s", async (error) => expect(await openEvents(error)).toEqual([undefined, []]));

  test("that the settings name is missed aloud", async () => {
    const opened = await openEvents(
      "[TABLE_OR_VIEW_NOT_FOUND] `my-copy`.`a.b`.`events`",
      "my-copy.`a.b`.events",
    );
    expect(opened).toEqual([undefined, [expect.stringMatching(/sources.events.*does not exist/)]]);
  });

  test.each([
    [DENIED, "GRANT SELECT ON TABLE system.compute.warehouse_events TO `job@example.com`;"],
    ["[TABLE_OR_VIEW_NOT_FOUND] `copy`.`gone`", "`copy`.`gone`"],
    ["[DELTA_SHARING_ERROR] The share is down", "The share is down"],
  ])("is an error on %s", (error, message) => expect(openEvents(error)).rejects.toThrow(message));

  test("must be named by a name, not by SQL", () =>
    expect(openEvents("", "events; DROP TABLE x")).rejects.toThrow(/sources.events.*not a table's name/));
});

test("a type that was cut short is refused, since its other fields would read as NULL", () => {
  expect(
    fieldsOf("struct<a:decimal(38,2),b:map<string,struct<c:int,d:int>>>").map(({ name }) => name),
  ).toEqual(["a", "b"]);
  expect(() => fieldsOf("struct<a:int,... 30 more fields>")).toThrow(/Cannot make out/);
});
