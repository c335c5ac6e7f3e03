// What a run reads and writes as exports come, at a price of 1.
import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { identifier, raw, sql, table } from "../../../src/base/sql/sql.js";
import { withSession } from "../../../src/data/session.js";
import { openStore } from "../../../src/data/store/open.js";
import { run } from "../../../src/index.js";
import { event } from "../../support/rows.js";
import { useWorlds, type World } from "../../support/world.js";
import { everyProduct } from "../allocation/whole-account.js";
import { bill, charges, days, feb, jsonLines, prices, span, work } from "../run/february.js";
import { randomWeeks } from "./weeks.js";

const { newWorld } = useWorlds();
const SEEDS = Number(process.env.CHARGEBACK_TEST_SEEDS ?? 1);
const IN_USD = { pricing: { currency: "USD" } };
const EMPTY = { prices, usage: [], history: [] };

const add = (world: World, name: string, rows: object[]) =>
  world.file(`exports/${name}.jsonl`, jsonLines(rows));
const runOn = (world: World, today: string) => run({ ...world.options, today });
const reasons = ({ due }) => due.map(({ billing_date, reason }) => `${billing_date.slice(8)} ${reason}`);

/** Every table of the embedded store, its memory included. */
const dump = (world: World) =>
  withSession(world.options, async ({ engine }) => {
    await openStore(engine, "read");
    const tables = await engine.query(
      raw("SELECT schema_name, table_name FROM duckdb_tables() WHERE database_name = 'store'"),
    );
    const rows = {};
    for (const { schema_name, table_name } of tables) {
      const name = identifier("store", schema_name, table_name);
      rows[`${schema_name}.${table_name}`] = await engine.query(
        sql`SELECT CAST(t AS STRING) AS row FROM ${name} t ORDER BY 1`,
      );
    }
    return rows;
  });

test("an unchanged recent day is reported with its stored figures, and is not written again", async () => {
  const world = await newWorld(days([1, 2, 3]), { ...IN_USD, lookback_days: 3 });
  await runOn(world, feb(4));
  // A day that is written again loses this mark.
  await world.execute(sql`UPDATE ${table("cost_agg_day")} SET user_id = 'marked'`);
  add(world, "more-usage", [bill(4, "7")]);
  add(world, "more-history", [work(3, "bob"), work(4, "bob")]);

  const result = await runOn(world, feb(5));
  expect(reasons(result)).toEqual(["02 recent", "03 recent", "04 new"]);
  expect(result).toMatchObject({
    days: 3,
    billed: { dbu_cost: "27.00" },
    allocated: { dbu_cost: "27.00" },
    top_spenders: [
      { user_name: "ann", dbu_cost: "15.00" },
      { user_name: "bob", dbu_cost: "12.00" },
    ],
  });
  expect(await charges(world, "user_id")).toEqual([
    "01 w1 ann marked",
    "02 w1 ann marked",
    "03 w1 ann id-ann",
    "03 w1 bob id-bob",
    "04 w1 bob id-bob",
  ]);
});

test("a run with nothing new changes no table but the run log, and gives the same figures", async () => {
  const sources = { ...everyProduct(), events: [event({ at: "09:59", clusters: 1 })] };
  const world = await newWorld(sources, { ...IN_USD, scope: "account" });
  const { due, ...first } = await run(world.options);
  const before = await dump(world);
  expect(await run(world.options)).toEqual({
    ...first,
    due: due.map((day) => ({ ...day, reason: "recent" })),
  });
  const after = await dump(world);
  const changed = Object.keys({ ...before, ...after }).filter(
    (name) => JSON.stringify(before[name]) !== JSON.stringify(after[name]),
  );
  expect(changed).toEqual([expect.stringMatching(/\.run_log$/)]);
});

test("a known file stays closed, until a correction needs it or the settings read it otherwise", async () => {
  const world = await newWorld(days([20]), IN_USD);
  // A file of exactly 1,000 rows is warned of whenever it is read.
  add(
    world,
    "old-history",
    span(1, 1000).map((n) => work(2, n % 4 ? "ann" : "bob")),
  );
  add(world, "old-usage", [bill(2, "100")]);
  const opensIt = async () => {
    world.warnings.length = 0;
    await runOn(world, feb(22));
    return world.warnings.some((text) => text.includes("old-history.jsonl has exactly 1,000 rows"));
  };
  expect(await opensIt()).toBe(true);

  add(world, "next-usage", [bill(21)]);
  add(world, "next-history", [work(21)]);
  expect(await opensIt()).toBe(false);

  add(world, "correction", [bill(2, "-20", { record_type: "RETRACTION" })]);
  expect(await opensIt()).toBe(true);
  expect(await charges(world)).toEqual([
    "02 w1 ann 60.00",
    "02 w1 bob 20.00",
    "20 w1 ann 10.00",
    "21 w1 ann 10.00",
  ]);
  expect((await world.rows("warehouse_day"))[0]).toMatchObject({ shares_from: "history" });

  world.setSettings({ ...IN_USD, allocation: { weights: { execution_duration_ms: 1 } } });
  expect([await opensIt(), await opensIt()]).toEqual([true, false]);
});

test("a usage record that comes again under another date counts once, on that date", async () => {
  const moved = bill(2, "7");
  const world = await newWorld(days([2, 9, 20]));
  const wrong = add(world, "wrong", [moved]);
  await runOn(world, feb(21));
  expect(await charges(world)).toEqual(["02 w1 ann 17.00", "09 w1 ann 10.00", "20 w1 ann 10.00"]);

  rmSync(wrong);
  add(world, "mended", [bill(9, "7", { record_id: moved.record_id })]);
  await runOn(world, feb(21));
  expect(await charges(world)).toEqual(["02 w1 ann 10.00", "09 w1 ann 17.00", "20 w1 ann 10.00"]);

  // The first day is computed again, and its record must not come back from the store's memory.
  add(world, "late", [bill(2, "1")]);
  await runOn(world, feb(21));
  expect(await charges(world)).toEqual(["02 w1 ann 11.00", "09 w1 ann 17.00", "20 w1 ann 10.00"]);
});

test("a record under two dates at once is refused, even where the first is in a file that is known", async () => {
  const sources = days([2, 9, 20]);
  const world = await newWorld(sources);
  await runOn(world, feb(21));
  const { record_id } = sources.usage[0];
  await world.setSources({
    ...sources,
    usage: sources.usage.slice(1),
    "old-usage": sources.usage.slice(0, 1),
  });
  await runOn(world, feb(21));
  add(world, "again", [bill(9, "10", { record_id })]);
  await expect(runOn(world, feb(21))).rejects.toThrow(`The copies of usage record ${record_id} disagree`);
  expect(await charges(world)).toEqual(["02 w1 ann 10.00", "09 w1 ann 10.00", "20 w1 ann 10.00"]);
});

test("a warehouse's last event is carried forward for months, with its file and without", async () => {
  const world = await newWorld(EMPTY, { allocation: { idle: "separate" }, lookback_days: 0 });
  const events = add(world, "events", [event({ at: "2025-09-01 08:00", clusters: 1 })]);
  for (const day of [1, 2, 3]) {
    if (day === 3) rmSync(events);
    add(world, `usage-${day}`, [bill(day, "60")]);
    add(world, `history-${day}`, [work(day)]);
    await runOn(world, feb(day + 1));
  }
  // It runs all hour, for one busy minute. Without the event it would be taken to stop after ten idle ones.
  expect(await charges(world)).toEqual(
    ["01", "02", "03"].flatMap((day) => [`${day} w1 (idle) 59.00`, `${day} w1 ann 1.00`]),
  );
});

/** The ledger's counts of the sources that have rows for every day, as "source day bill". */
async function ledgerOf(world: World) {
  const rows = (await world.rows("source_day")).filter(
    ({ source, row_count }) => ["usage", "history", "events"].includes(source) && row_count !== "0",
  );
  return Object.fromEntries(
    rows.map((row) => [`${row.source} ${row.day.slice(5)} ${row.bill_id}`, Number(row.row_count)]),
  );
}

test("source_day counts the rows of each source, day and bill", async () => {
  const w2 = { warehouse: "w2" };
  const world = await newWorld({
    prices,
    usage: [bill(1), bill(1), bill(1, "10", w2), bill(2)],
    // A statement belongs to the day on which it ends.
    history: [work(1), work(1, "bob", w2), work(1, "bob", { end: `${feb(2)} 00:30` }), work(2)],
    events: [event({ at: `${feb(1)} 23:30`, clusters: 1 }), event({ at: `${feb(1)} 23:50`, clusters: 0 })],
  });
  const counts = {
    "usage 02-01 w1": 2,
    "usage 02-01 w2": 1,
    "usage 02-02 w1": 1,
    "history 02-01 w1": 1,
    "history 02-01 w2": 1,
    "history 02-02 w1": 2,
    "events 02-01 w1": 2,
  };
  await runOn(world, feb(20));
  expect(await ledgerOf(world)).toEqual(counts);

  add(world, "late-usage", [bill(1, "1", w2)]);
  add(world, "late-history", [work(1), work(1)]);
  await runOn(world, feb(21));
  expect(await ledgerOf(world)).toEqual({ ...counts, "usage 02-01 w2": 2, "history 02-01 w1": 3 });
});

const STORED = [
  "cost_agg_day",
  "cost_origin_day",
  "bill_line",
  "warehouse_day",
  "cost_resource_day",
  "product_day",
  "product_line",
];

test.each(
  span(1, SEEDS).map((seed) => ({
    seed,
    method: ["daily", "presence", "timeline"][seed % 3],
    scope: seed % 2 ? "account" : "warehouses",
    // Only history must stay, since the store remembers the rest.
    tidies: seed % 4 > 1,
  })),
)(
  "weeks of runs on random pieces store what one run on all of them does (seed $seed, $method, $scope)",
  async ({ seed, method, scope, tidies }) => {
    const { rows, runDays } = randomWeeks(seed, scope);
    const settings = { scope, allocation: { method }, lookback_days: seed % 5 };
    const world = await newWorld(EMPTY, settings);
    const write = (to: World, name: string, wanted: typeof rows) =>
      [...new Set(wanted.map(({ source }) => source))].map((source) => ({
        source,
        path: add(
          to,
          `${source}-${name}`,
          wanted.flatMap((one) => (one.source === source ? one.row : [])),
        ),
      }));

    let result: Awaited<ReturnType<typeof run>>;
    for (const [n, today] of runDays.entries()) {
      const isNew = (day: string) => (runDays[n - 1] ?? "") < day && day <= today;
      const files = write(
        world,
        today,
        rows.filter(({ comes }) => comes.some(isNew)),
      );
      result = await runOn(world, today);
      for (const { source, path } of files) if (tidies && source !== "history") rmSync(path);
    }

    const single = await newWorld(EMPTY, settings);
    write(single, "all", rows);
    const { doubts } = await runOn(single, runDays.at(-1));
    const [have, want] = [await dump(world), await dump(single)];
    for (const name of STORED) expect(have[`main.${name}`], name).toEqual(want[`main.${name}`]);
    expect(want["main.cost_agg_day"].length).toBeGreaterThan(20);
    expect(result.doubts).toEqual(doubts);
  },
);
