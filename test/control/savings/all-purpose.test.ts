// Jobs on shared clusters. Each job has a cluster of its name, which costs 120 for the hour from 10:00.
import { beforeAll, expect, test } from "vitest";
import { run, savings } from "../../../src/index.js";
import { clusterInfo, command, jobInfo, productUsage, taskRun } from "../../support/account-rows.js";
import { DAY, price } from "../../support/rows.js";
import { useWorlds, type World } from "../../support/world.js";
import { after, together } from "./account.js";

const { newWorld } = useWorlds();
const [ALL_PURPOSE, JOBS] = ["PREMIUM_ALL_PURPOSE_COMPUTE", "PREMIUM_JOBS_COMPUTE"];

const shared = (job: string, tasks: [start: string, end: string][], commands: object[] = [], more = {}) => ({
  usage: [
    productUsage({ product: "ALL_PURPOSE", sku: ALL_PURPOSE, dbu: "120", ids: { cluster_id: job }, ...more }),
  ],
  clusters: [clusterInfo({ cluster: job })],
  jobs: [jobInfo({ job, runAs: "jo" })],
  task_runs: tasks.map(([start, end], n) => taskRun({ job, cluster: job, run: `run-${n}`, start, end })),
  commands,
});

const eachMinute = (cluster: string, more: object) =>
  Array.from({ length: 60 }, (_, n) =>
    command({ user: "ann", cluster, start: after("10:00", n * 60), ...more }),
  );
const lastThird = (cluster: string, more = {}) =>
  command({ user: "ann", cluster, start: "10:40", seconds: 1200, ...more });
const submitted = { seconds: 0, action_name: "submitCommand", params: { executionTime: undefined } };

const ACCOUNT = together(
  {
    history: [],
    prices: [
      price({ amount: "1", sku: ALL_PURPOSE }),
      price({ amount: "0.1", sku: JOBS, until: DAY }),
      price({ amount: "0.25", sku: JOBS, from: DAY }),
      price({ amount: "0.05", sku: JOBS, account_id: "account-2" }),
    ],
  },
  // Too many DBUs for a product of two narrow decimals.
  shared("large", [], [], { dbu: "50000" }),
  shared("untimed", [["10:30", "11:00"]], eachMinute("untimed", submitted)),
  shared("brief", [["10:30", "11:00"]], eachMinute("brief", { seconds: 1 })),
  shared(
    "twice",
    [
      ["10:30", "10:40"],
      ["10:40", "11:00"],
    ],
    eachMinute("twice", submitted),
  ),
  shared("in-turn", [["10:00", "10:40"]], [lastThird("in-turn")]),
  shared("skipped", [["10:00", "10:40"]], [lastThird("skipped", { params: { status: "skipped" } })]),
  shared(
    "midnight",
    [["2026-03-09 23:00", "00:30"]],
    [command({ user: "ann", cluster: "midnight", start: "00:30", seconds: 1800 })],
    { start: "00:00" },
  ),
);

let world: World;
const found = async () =>
  Object.fromEntries(
    (await savings({ ...world.options, from: DAY, to: DAY })).findings
      .filter(({ kind }) => kind === "job_on_all_purpose")
      .map((one) => [one.resource_id, [one.cost_involved, one.saving]]),
  );

// Jobs compute costs a quarter, by this account's price on this day.
const EXPECTED = {
  // Ann is there all hour, and the job for half of it: it pays half of 60.
  untimed: ["30.00", "22.50"],
  brief: ["30.00", "22.50"],
  twice: ["30.00", "22.50"],
  // 40 of 60 busy minutes. It pays 100, but the 20 for staying on beside Ann are not its work.
  "in-turn": ["80.00", "60.00"],
  skipped: ["80.00", "60.00"],
  // 30 of its 90 minutes are of this day.
  midnight: ["60.00", "45.00"],
};

beforeAll(async () => {
  world = await newWorld(ACCOUNT, { scope: "account" });
  await run(world.options);
});

test("a job's cost on a shared cluster is its part of the work, and never more than it is charged", async () => {
  const charged = (await world.rows("cost_resource_day")).filter(
    ({ resource_id }) => resource_id === "untimed",
  );
  expect(charged.map((row) => `${row.user_name} ${row.dbu_cost}`)).toEqual(["ann 90.00", "jo 30.00"]);
  expect(await found()).toEqual(EXPECTED);
  const runs = (await world.rows("resource_metric_day")).filter(
    (row) => row.resource_id === "twice" && row.run_id,
  );
  expect(runs.map((row) => `${row.run_id} ${row.all_purpose_cost}`)).toEqual([
    "run-0 10.000000",
    "run-1 20.000000",
  ]);
});

test("a discount that the day was not charged with changes no finding", async () => {
  world.setSettings({ scope: "account", pricing: { discounts: [{ sku: "*ALL_PURPOSE*", percent: 50 }] } });
  expect(await found()).toEqual(EXPECTED);
});
