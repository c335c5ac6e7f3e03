// Stores that 0.2.0 filled from the clouds' exports, and what today's first run makes of them.
import { join } from "node:path";
import { expect, test } from "vitest";
import { run } from "../../src/index.js";
import { ACCOUNT, cloudCosts, inPool, job, line, ofWarehouse, onCluster, put } from "../charge/run/cloud.js";
import { bill, brief, prices, work } from "../charge/run/february.js";
import { azureLine } from "../data/sources/cloud.js";
import { TODAY } from "../support/rows.js";
import { useWorlds } from "../support/world.js";
import { buildRelease, RELEASES } from "./build.js";
import { node } from "./desk.js";
import { expectKept } from "./kept.js";
import { readStore, withoutBookkeeping } from "./store.js";

const { newWorld } = useWorlds();
const [, RELEASE] = RELEASES;
const upTo = (day: string) => line(day, 1, {});

/** The release runs after each set of files. */
async function released(sources: object, ...waves) {
  const world = await newWorld({ prices, history: [], ...sources }, ACCOUNT);
  for (const files of waves) {
    put(world, files);
    const args = [buildRelease(RELEASE).cli, "run", "--today", TODAY];
    expect(await node(args, world.folder, world.options.env)).toMatchObject({ code: 0 });
  }
  return {
    ...world,
    store: async () => withoutBookkeeping(await readStore(join(world.folder, "chargeback.duckdb"))),
  };
}

const byJob = (costs: string[]) => Object.fromEntries(costs.map((row) => row.split(" ").slice(1)));

test("what it got wrong is mended where the files are still there", async () => {
  const pooled = (name: string, n = 1) =>
    [1, 2].map((id) =>
      line("02-10", 10, n ? inPool(`${name}-pool`, name) : onCluster(name), { machine: `i-${name}-${id}` }),
    );
  const azure = (date: string, cost: string, pricingModel: string) =>
    azureLine(cost, onCluster("reserved"), { date, pricingModel });
  const day = (reserved: string) => [
    azure("02/10/2026", reserved, "Reservation"),
    azure("02/10/2026", "1", "OnDemand"),
  ];
  const world = await released(
    {
      usage: ["corrected", "overwritten", "beside", "reserved"].map((name) =>
        job("02-10", name, name, { pool: `${name}-pool` }),
      ),
    },
    {
      "02/cur-00001.csv": [line("02-10", 100, onCluster("corrected")), line("02-10", 50, inPool("idle"))],
      "03/cur-00001.csv": [line("02-10", -5, onCluster("corrected"), { period: "03" }), upTo("03-02")],
      "overwritten.csv": pooled("overwritten", 0),
      "beside-old.csv": pooled("beside", 0),
      "amortized.csv": day("6"),
      "actual.csv": [...day("0"), azureLine("1", {}, { date: "02/13/2026", pricingModel: "OnDemand" })],
    },
    {
      "overwritten.csv": [...pooled("overwritten"), upTo("02-11")],
      "beside-new.csv": [...pooled("beside"), upTo("02-11")],
    },
  );
  const before = { idle: null, ...byJob(await cloudCosts(world)) };
  expect((await run(world.options)).doubts).toEqual([]);
  const after = byJob(await cloudCosts(world));
  expect(after).toEqual({
    corrected: "95.00",
    overwritten: "20.00",
    beside: "20.00",
    reserved: "7.00",
    idle: "50.00",
  });
  expectKept(RELEASE, before, after, "cloud deliveries");
});

test("a day that it left with only its correction is a doubt, and is mended once its own export is back", async () => {
  const own = [line("02-10", 100, onCluster("c1"))];
  const late = [line("02-10", -5, onCluster("c1"), { period: "03" }), upTo("03-02")];
  const world = await released(
    { usage: [job("02-10", "j1", "c1")] },
    { "cur.csv": own },
    { "cur.csv": late },
  );
  expect(brief(await run(world.options))).toEqual(["missing_cloud_cost 02-10..02-10"]);
  put(world, { "february.csv": own });
  expect((await run(world.options)).doubts).toEqual([]);
  expect(await cloudCosts(world)).toEqual(["02-10 j1 95.00"]);
});

test.each([
  ["all are there", []],
  ["the latest are gone", ["new.csv", "other.csv"]],
  ["all are gone", ["old.csv", "new.csv", "other.csv"]],
])("what it got right changes no row, and takes a later correction: of the files, %s", async (_, gone) => {
  const lines = (cost: number) => [
    line("02-10", cost, ofWarehouse("w1", "of-w1"), { machine: "i-1" }),
    line("02-10", 2 * cost, onCluster("c1"), { machine: "i-2" }),
    line("02-10", 2 * cost, onCluster("c1"), { machine: "i-3" }),
    line("02-10", 3 * cost, inPool("p1", "c2"), { machine: "i-4" }),
  ];
  const world = await released(
    {
      usage: [
        bill(10),
        job("02-10", "j1", "c1"),
        job("02-10", "j2", "c2", { pool: "p1" }),
        job("02-10", "j3", "c3"),
      ],
      history: [work(10)],
    },
    {
      "old.csv": lines(1),
      "new.csv": [...lines(10), upTo("02-28")],
      "other.csv": [line("02-10", 7, onCluster("c3"), { account: "222" })],
    },
  );
  const { run_log, ...before } = await world.store();
  put(world, Object.fromEntries(gone.map((name) => [name, null])));
  await run(world.options);
  expectKept(RELEASE, before, await world.store(), "sound cloud deliveries");

  put(world, {
    "march.csv": [
      ...lines(-1).map((one) => ({ ...one, bill_billing_period_start_date: "2026-03-01" })),
      upTo("03-02"),
    ],
  });
  expect((await run(world.options)).doubts).toEqual([]);
  expect(byJob(await cloudCosts(world))).toEqual({ w1: "9.00", j1: "36.00", j2: "27.00", j3: "7.00" });
});
