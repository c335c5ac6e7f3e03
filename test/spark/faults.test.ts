// Each test holds the store against that of an embedded twin to which nothing happened.
import { writeFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { run, verify } from "../../src/index.js";
import { TOKEN } from "../data/engines/databricks/endpoint.js";
import { DENIED } from "../data/engines/databricks/mock.js";
import { price, statement, usage } from "../support/rows.js";
import { rendezvous, replacedBy, resultsOf, useSparkWorlds } from "./worlds.js";

const { newWorld, newTwin } = useSparkWorlds();
const PUBLISHED = [
  "cost_agg_day",
  "cost_origin_day",
  "bill_line",
  "warehouse_day",
  "computed_range",
  "checkpoint",
];

/** A bill on each of the days, shared by two users. The optional sources are missing. */
const account = (bills: Record<string, string>) => ({
  prices: [price({ amount: "0.70" })],
  usage: Object.entries(bills).map(([day, dbu]) => usage({ dbu, start: `${day} 10:00` })),
  history: Object.keys(bills).flatMap((day) => [
    statement({ user: "ann", start: `${day} 10:00` }),
    statement({ user: "bob", start: `${day} 10:30`, task: 70 }),
  ]),
});

describe("a store that meets one fault after another", () => {
  // Without a lookback, only the store itself can tell a later run that a day needs work.
  const settings = { lookback_days: 0 };
  const first = account({ "2026-03-09": "100" });
  let world: Awaited<ReturnType<typeof newWorld>>;
  let twin: Awaited<ReturnType<typeof newTwin>>;

  beforeAll(async () => {
    world = await newWorld(first, settings);
    twin = await newTwin(first, settings);
  });

  test("is made and filled though each write is dropped before and after it runs, and tokens expire", async () => {
    const tokenFile = world.file("token", TOKEN);
    const queries = new Set<string>();
    const tries = new Map<string, number>();
    world.endpoint.fault = ({ text, parameters }) => {
      if (/^(--|SELECT)/.test(text) && !queries.has(text)) {
        // Each query finds its token expired.
        queries.add(text);
        const next = `token-${world.endpoint.requests.length}`;
        world.endpoint.tokens = new Set([next]);
        writeFileSync(tokenFile, next);
      }
      if (!/^(CREATE|INSERT|ALTER|DROP)/.test(text)) return undefined;
      const key = JSON.stringify([text, parameters]);
      tries.set(key, (tries.get(key) ?? 0) + 1);
      return (["drop-before", "drop-after"] as const)[tries.get(key) - 1];
    };
    const env = { ...world.options.env, CHARGEBACK_TOKEN_FILE: tokenFile };
    const result = await run({ ...world.options, env, today: "2026-03-10" });
    expect(world.endpoint.tokens.has(TOKEN)).toBe(false);
    world.endpoint.fault = () => undefined;
    world.endpoint.tokens.add(TOKEN);

    expect(new Set(tries.values())).toEqual(new Set([3]));
    const replaced = world.endpoint.statements.map(({ text }) => replacedBy(text));
    for (const name of PUBLISHED) expect(replaced.filter((table) => table === name)).toHaveLength(2);
    expect(result).toEqual(await run({ ...twin.options, today: "2026-03-10" }));
    expect(result.billed.dbu_cost).toBe("70.00");
    expect(await resultsOf(world)).toEqual(await resultsOf(twin));
    expect((await world.rows("run_log")).map(({ status }) => status)).toEqual(["succeeded"]);
  });

  test("is healed after a stop between any two publishing writes, with a corrected day and a new one", async () => {
    const added = account({ "2026-03-10": "33" });
    const correction = usage({ dbu: "-10", start: "2026-03-09 10:00", record_type: "RETRACTION" });
    for (const each of [world, twin]) {
      await each.setSources({
        ...first,
        usage: [...first.usage, correction, ...added.usage],
        history: [...first.history, ...added.history],
      });
    }
    // A run that missed the damage would never reach the write that it is to be stopped at.
    for (const next of PUBLISHED.slice(1)) {
      let stopped = false;
      world.endpoint.fault = ({ text }) => {
        stopped ||= replacedBy(text) === next;
        return stopped ? { status: 410 } : undefined;
      };
      await expect(run(world.options), next).rejects.toThrow("HTTP 410");
    }
    world.endpoint.fault = () => undefined;
    await run(world.options);
    await run(twin.options);
    expect(await resultsOf(world)).toEqual(await resultsOf(twin));
  });

  test("is mended after an edit by hand, once verify has seen it", async () => {
    await world.warehouse.direct(
      `DELETE FROM ${world.warehouse.schema}.bill_line WHERE billing_date = '2026-03-09'`,
    );
    expect((await verify(world.options)).differences).toMatchObject([
      { billing_date: "2026-03-09", cause: "the bill lines do not add up to the bill" },
    ]);
    // No stopped run is left to call for an audit.
    await world.warehouse.direct(`DELETE FROM ${world.warehouse.schema}.run_log WHERE status <> 'succeeded'`);
    expect((await run(world.options)).due).toEqual([{ billing_date: "2026-03-09", reason: "repair" }]);
    expect(await resultsOf(world)).toEqual(await resultsOf(twin));
  });
});

test("a source without permission stops the run with the GRANT, even an optional one, and nothing is made", async () => {
  const world = await newWorld({ ...account({ "2026-03-10": "1" }), events: [] });
  world.endpoint.fault = ({ text }) => (text.includes("`warehouse_events`") ? { error: DENIED } : undefined);
  const { code, stdout, stderr } = await world.cli("run");
  expect([code, stdout]).toEqual([1, ""]);
  expect(stderr).toMatch(/GRANT SELECT ON TABLE system.compute.warehouse_events TO `\w+`;/);
  await expect(world.tableNames()).rejects.toThrow("SCHEMA_NOT_FOUND");
});

test("a dry run before there is a schema gives the figures, and leaves no schema", async () => {
  const world = await newWorld(account({ "2026-03-10": "100" }));
  expect((await run({ ...world.options, dryRun: true })).allocated.dbu_cost).toBe("70.00");
  await expect(world.tableNames()).rejects.toThrow("SCHEMA_NOT_FOUND");
});

test("two first runs at once adopt the base tables, keep their rows, and double nothing", async () => {
  const sources = account({ "2026-03-09": "100", "2026-03-10": "33" });
  const [world, twin] = [await newWorld(sources), await newTwin(sources)];
  const { direct, schema } = world.warehouse;
  const entity = "'department' AS organizational_entity_name, 'Sales' AS organizational_entity_value";
  const cents = (amount: string) => `CAST(${amount} AS DECIMAL(38,2))`;
  const base = {
    cost_agg_day: `'cy' AS user_name, '7' AS user_id, 'AWS' AS cloud, DATE '2026-02-01' AS billing_date,
      'account-1' AS account_id, 'w1' AS warehouse_id, '1' AS workspace_id, ${cents("5")} AS dbu,
      ${cents("3.5")} AS dbu_cost, ${cents("NULL")} AS cloud_cost, 'USD' AS currency_code,
      CAST(100 AS DECIMAL(17,14)) AS dbu_contribution_percent`,
    checkpoint: "DATE '2026-02-01' AS last_processed_date",
    user_info: `'cy' AS user_name, '7' AS user_id, 'Cy' AS display_name, ${entity}`,
    budget: `${entity}, ${cents("10")} AS dbu_cost_limit, ${cents("NULL")} AS cloud_cost_limit,
      'USD' AS currency_code, DATE '2026-01-01' AS effective_start_date, CAST(NULL AS DATE) AS effective_end_date`,
  };
  await direct(`CREATE SCHEMA ${schema}`);
  for (const [name, row] of Object.entries(base))
    await direct(`CREATE TABLE ${schema}.${name} USING DELTA AS SELECT ${row}`);

  // Each write to the store waits for the other run's, so that they all collide.
  const meet = rendezvous();
  world.endpoint.fault = ({ text }) => {
    const write = /^(CREATE TABLE|CREATE OR REPLACE VIEW|ALTER TABLE|INSERT INTO)[^`]*\S+/.exec(text);
    return write ? meet(write[0]) : undefined;
  };
  await Promise.all([run(world.options), run(world.options), run(twin.options)]);

  const [stored, expected] = [await resultsOf(world), await resultsOf(twin)];
  const adopted = expect.objectContaining({ user_name: "cy", dbu_cost: "3.50", method: null });
  expect(stored).toEqual({
    ...expected,
    cost_agg_day: [...expected.cost_agg_day, adopted],
    computed_range: [{ first_day: "2026-02-02", last_day: "2026-03-10" }],
  });
  expect(await world.rows("user_info")).toMatchObject([
    { user_name: "cy", organizational_entity_value: "Sales" },
  ]);
  expect(await world.rows("budget")).toMatchObject([{ dbu_cost_limit: "10.00" }]);
  expect(await world.rows("schema_version")).toHaveLength(1);
  expect((await world.rows("run_log")).map(({ status }) => status)).toEqual(["succeeded", "succeeded"]);
  const billTables = world.endpoint.statements.flatMap(({ text }) => /_scratch_\w+_bills/.exec(text) ?? []);
  expect(new Set(billTables).size).toBe(2);
});
