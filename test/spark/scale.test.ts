// What keeps a large account affordable: few statements, and scans that can skip files by date.
import { beforeAll, expect, test } from "vitest";
import { addDays, type Day } from "../../src/base/values/day.js";
import { openStore } from "../../src/data/store/open.js";
import { type Progress, run } from "../../src/index.js";
import { cloudCost, DAY, event, price, statement, usage, warehouseInfo } from "../support/rows.js";
import { replacedBy, useSparkWorlds } from "./worlds.js";

const { newWorld } = useSparkWorlds();
const days = Array.from({ length: 32 }, (_, n) => addDays(DAY as Day, n - 31));
const usersOn = (day: string) => Array.from({ length: day === DAY ? 1 : 25 }, (_, n) => `user-${n}`);

/** How many statements a run sent: for each batch up to its last table, and all the others. */
const backfill = { batches: [] as number[], others: 0 };
const daily = { batches: [] as number[], others: 0 };
/** The filters that Spark pushed into each scan of a source, in the daily run. */
const scans: { source: string; filters: string }[] = [];

beforeAll(async () => {
  const sources = {
    prices: [price({ amount: "1" })],
    usage: days.map((day) => usage({ dbu: "10", start: `${day} 10:00` })),
    history: days.flatMap((day) => usersOn(day).map((user) => statement({ user, start: `${day} 10:00` }))),
    events: [event({ at: "10:00", clusters: 1 })],
    warehouses: [warehouseInfo({})],
    cloud_cost: [cloudCost({ cost: "1" })],
  };
  const world = await newWorld(sources, { lookback_days: 1 });
  const { direct } = world.warehouse;
  await world.withEngine((engine) => openStore(engine, "write"));
  await direct("SET spark.sql.maxMetadataStringLength = 10000");
  await direct("SET spark.sql.maxPlanStringLength = 10000000");

  const explain = async (text: string, parameters: Record<string, string>) => {
    const query = text.replace(/^CREATE .* AS\n|^INSERT .*\n/, "");
    const [[plan]] = await direct(`EXPLAIN ${query}`, parameters);
    const found = [
      ...plan.matchAll(/BatchScan .*?system\/([a-z_]+)-.*PushedFilters: \[(.*?)\], ReadSchema/g),
    ];
    expect(plan).not.toMatch(/Error occurred/);
    expect(found.length).toBe(plan.split("BatchScan").length - 1);
    scans.push(...found.map(([, source, filters]) => ({ source, filters })));
  };
  for (const counts of [backfill, daily]) {
    // A late bill, since a day that has not changed is not computed again.
    if (counts === daily)
      await world.setSources({ ...sources, usage: [...sources.usage, usage({ dbu: "1" })] });
    let inBatch: number | undefined;
    world.endpoint.fault = async ({ text, parameters }) => {
      if (!text) return undefined;
      if (inBatch === undefined) counts.others++;
      else inBatch++;
      if (replacedBy(text) === "warehouse_day") {
        counts.batches.push(inBatch);
        inBatch = undefined;
      }
      if (counts === daily && text.includes("`system`") && !text.includes("typeof"))
        await explain(text, parameters);
    };
    const onProgress = ({ total }: Progress) => {
      if (total) inBatch = 0;
    };
    await run({ ...world.options, onProgress });
  }
});

test("a batch of 31 days and 25 users takes as many statements as one of a day and a user", () => {
  const [perBatch] = daily.batches;
  expect([backfill.batches, daily.batches]).toEqual([[perBatch, perBatch], [perBatch]]);
  // Each batch also records the doubts, its range and the checkpoint; a few more plan the run.
  expect(backfill.others - daily.others).toBeLessThanOrEqual(2 * 3 + 3);
});

test.each([
  // Old bills are read to notice corrections, and old prices and warehouse settings may still hold.
  ["usage", /GreaterThanOrEqual\(usage_date,.*LessThan\w*\(usage_date,/],
  ["cloud_cost", /GreaterThanOrEqual\(usage_date,.*LessThan\w*\(usage_date,/],
  ["prices", /LessThan\(price_start_time,/],
  ["warehouses", /LessThan\(change_time,/],
  ["history", /GreaterThanOrEqual\((start|end)_time,2026-03.*LessThan\((start|end)_time,/],
  ["events", /GreaterThanOrEqual\(event_time,202.*LessThan\(event_time,/],
])("every scan of %s is bounded by date", (name, bounded) => {
  const filters = scans.filter(({ source }) => source === name).map((scan) => scan.filters);
  expect(filters.length).toBeGreaterThan(0);
  expect(filters.filter((text) => !bounded.test(text))).toEqual([]);
});
