import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { CURRENT_VERSION, TABLES, VIEWS } from "../../../src/data/store/schema.js";
import { explain, run, status } from "../../../src/index.js";
import { BOOKKEEPING } from "../../release/store.js";
import { DAY, price, statement, usage } from "../../support/rows.js";
import { useWorlds } from "../../support/world.js";
import { plainSql, storeOf, VERSION_1, VERSION_4, VERSION_5 } from "./old-stores.js";

const { newWorld } = useWorlds();
const sources = {
  usage: [usage({ dbu: "10" })],
  prices: [price({ amount: "1" })],
  history: [statement({ user: "bob" })],
};
const SHAPES = `SELECT table_name, column_name, data_type FROM duckdb_columns() WHERE NOT internal AND schema_name = 'main' ORDER BY table_name, column_index`;

test.each([
  { version: 1, store: VERSION_1, filled: 9, costs: ["5.50"] },
  { version: 4, store: VERSION_4, filled: 13, costs: ["5.50"] },
  { version: 5, store: VERSION_5, filled: 19, costs: ["5.50", "3.00", "4.00"] },
])(
  "a store at version $version opens through every migration, whole, and ends with the schema of a new one",
  async ({ store, filled, costs }) => {
    const world = await newWorld(sources);
    await plainSql(world, store);
    const columns = await plainSql(world, SHAPES);
    const names = [...new Set(columns.map(({ table_name }) => table_name))].filter(
      (name) => !BOOKKEEPING.includes(name),
    );
    const oldRow = (name) =>
      columns
        .flatMap(({ table_name, column_name }) => (table_name === name ? `"${column_name}"` : []))
        .join();
    const selects = names.map(
      (name) => `SELECT '${name}' AS name, CAST(row(${oldRow(name)}) AS VARCHAR) AS cells FROM "${name}"`,
    );
    const contents = () => plainSql(world, `${selects.join(" UNION ALL ")} ORDER BY ALL`);
    const before = await contents();
    expect(new Set(before.map(({ name }) => name)).size).toBe(filled);

    const sales = (await world.rows("cost_entity_day")).filter(
      (row) => row.organizational_entity_value === "Sales",
    );
    expect(sales.map(({ dbu_cost }) => dbu_cost)).toEqual(costs);
    expect(await world.rows("schema_version")).toEqual([{ version: String(CURRENT_VERSION) }]);
    expect(await contents()).toEqual(before);
    expect((await explain({ ...world.options, user: "ann", date: "2026-02-02" })).total.dbu_cost).toBe(
      "5.50",
    );

    const fresh = await newWorld(sources);
    await run(fresh.options);
    expect(await plainSql(world, SHAPES)).toEqual(await plainSql(fresh, SHAPES));
  },
);

test("what 0.2.0 noted about days whose exports are gone still raises its doubts", async () => {
  const world = await newWorld(sources);
  await plainSql(world, VERSION_5);
  await run(world.options);
  const doubts = (await world.rows("doubt")).map((row) => `${row.kind} ${row.first_day} ${row.resource_id}`);
  expect(doubts).toEqual(
    expect.arrayContaining([
      "implausible 2026-02-02 w1",
      "kept 2026-02-02 w1",
      "missing_usage 2026-02-04 w1",
      "other_currency 2026-02-03 w1",
      "other_unit 2026-02-02 w1",
    ]),
  );
});

test("every table, view and column is described in the store, and the views open in plain DuckDB", async () => {
  const world = await newWorld(sources);
  await run(world.options);
  const comments = await plainSql(
    world,
    `SELECT comment FROM duckdb_tables() WHERE schema_name = 'main'
    UNION ALL SELECT comment FROM duckdb_columns() WHERE NOT internal AND schema_name = 'main'`,
  );
  expect(comments).toHaveLength(
    TABLES.length + [...TABLES, ...VIEWS].flatMap(({ columns }) => columns).length,
  );
  expect(comments.filter(({ comment }) => !comment)).toEqual([]);
  const counts = await plainSql(
    world,
    VIEWS.map(({ name }) => `SELECT '${name}' AS name, count(*) AS n FROM "${name}"`).join(" UNION ALL "),
  );
  expect(counts).toContainEqual({ name: "cost_entity_day", n: "1" });
});

test("a store from a newer version is refused untouched", async () => {
  const world = await newWorld(sources);
  await plainSql(world, `${VERSION_1}; UPDATE schema_version SET version = ${CURRENT_VERSION + 1}`);
  const before = readFileSync(storeOf(world));
  await expect(run(world.options)).rejects.toThrow(/upgrade warehouse-chargeback/);
  await expect(status(world.options)).rejects.toThrow(/upgrade warehouse-chargeback/);
  expect(readFileSync(storeOf(world)).equals(before)).toBe(true);
});

test("tables with the base columns are adopted with their rows, which a dry run only looks at", async () => {
  const world = await newWorld(sources);
  await plainSql(
    world,
    `CREATE TABLE cost_agg_day AS SELECT 'Old' AS user_name, '1' AS user_id, 'AWS' AS cloud, DATE '2026-03-01' AS billing_date,
      'account-1' AS account_id, 'w1' AS warehouse_id, '1' AS workspace_id, 2::DECIMAL(38,2) AS dbu, 1::DECIMAL(38,2) AS dbu_cost,
      NULL::DECIMAL(38,2) AS cloud_cost, 'USD' AS currency_code, 100::DECIMAL(17,14) AS dbu_contribution_percent;
    CREATE TABLE "checkpoint" AS SELECT DATE '2026-03-01' AS last_processed_date`,
  );
  const before = readFileSync(storeOf(world));
  expect(await run({ ...world.options, dryRun: true })).toMatchObject({ days: 1, checkpoint: "2026-03-01" });
  expect(readFileSync(storeOf(world)).equals(before)).toBe(true);
  await run(world.options);
  expect(await world.rows("cost_agg_day")).toMatchObject([
    { user_name: "Old", dbu_cost: "1.00", method: null },
    { user_name: "bob", billing_date: DAY, method: "daily" },
  ]);
});

test("a table of another shape under one of our names is refused, and nothing is made", async () => {
  const world = await newWorld(sources);
  await plainSql(world, "CREATE TABLE budget (team VARCHAR, amount INT)");
  await expect(run(world.options)).rejects.toThrow(/table budget with the columns team, amount/);
  expect(await plainSql(world, "SELECT table_name FROM duckdb_tables()")).toEqual([{ table_name: "budget" }]);
});

test.each(["DOUBLE", "DECIMAL(10,0)"])(
  "a cost column of type %s is not adopted, since it would lose cents",
  async (type) => {
    const world = await newWorld(sources);
    await plainSql(
      world,
      `${VERSION_1}; DROP TABLE schema_version; ALTER TABLE cost_agg_day ALTER dbu_cost TYPE ${type}`,
    );
    await expect(run(world.options)).rejects.toThrow(`cost_agg_day.dbu_cost is ${type}, which cannot hold`);
  },
);
