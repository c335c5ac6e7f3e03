import { expect, test } from "vitest";
import { resourceLines } from "../../src/cli/resource-steps.js";
import { compare, explain, run, verify } from "../../src/index.js";
import { costs, everyProduct, PRICES, shared } from "../charge/allocation/whole-account.js";
import { command } from "../support/account-rows.js";
import { DAY } from "../support/rows.js";
import { useWorlds } from "../support/world.js";

const { newWorld } = useWorlds();

test("the whole bill is charged once, and a correction after the commands have gone keeps its shares", async () => {
  const sources = everyProduct();
  const world = await newWorld(sources, { scope: "account" });
  const result = await run(world.options);

  // Ann is present from 23:00 to 23:40 and Bob's job from 23:20 on, so they share 20 minutes.
  expect(await costs(world)).toEqual([
    "ALL_PURPOSE cluster c1 Shared cluster: ann measured 30.00 30.00 6.00 15.00",
    "ALL_PURPOSE cluster c1 Shared cluster: bob measured 30.00 30.00 6.00 25.00",
    "ALL_PURPOSE cluster c2 Quiet: olga owner 5.00 5.00 - -",
    "ALL_PURPOSE cluster c3 -: cleo owner 2.00 2.00 - -",
    "CLOUD pool idle-pool -: (unattributed) none 0.00 - 0.50 -",
    "DLT pipeline p1 Ingest: pia owner 6.00 6.00 6.67 -",
    "GENIE product GENIE -: ann identity 9.00 0.00 - -",
    "JOBS job j2 From usage: sam identity 3.00 3.00 3.33 -",
    "MODEL_SERVING endpoint e1 Scoring: ann identity 4.00 4.00 - -",
    "NETWORKING product NETWORKING -: (unattributed) none 0.00 25.00 - -",
    "PREDICTIVE_OPTIMIZATION product PREDICTIVE_OPTIMIZATION -: (unattributed) none 1.00 1.00 - -",
    "SQL warehouse w1 -: ann measured 10.00 10.00 2.00 9.09",
    "TELEPORT product TELEPORT -: ann identity 0.00 5000.00 - -",
  ]);
  expect(result).toMatchObject({
    billed: { dbu: "100.00", dbu_cost: "5116.00", cloud_cost: "24.50" },
    allocated: { dbu: "100.00", dbu_cost: "5116.00", cloud_cost: "24.50" },
    warehouse_days: 1,
    product_days: 9,
    other_usage: null,
    doubts: [],
    checkpoint: DAY,
  });
  expect(world.warnings).toEqual([expect.stringMatching(/^Cloud cost of 8.00 USD is left out.*stranger/)]);
  expect((await world.rows("resource_tag")).map((row) => Object.values(row).slice(3).join(" "))).toEqual([
    'cluster c1 Cost Center it\'s "7"',
    "cluster c1 team data",
    "warehouse w1 team bi",
  ]);
  expect(await world.rows("workspace")).toMatchObject([{ workspace_name: "Production" }]);

  const bob = await explain({ ...world.options, user: "bob" });
  expect(bob.total).toEqual({ dbu: "30.00", dbu_cost: "30.00", cloud_cost: "6.00" });
  expect(bob.resources[0].presence).toMatchObject({
    own_command_count: 1,
    command_count: 2,
    spells: [{ from: `${DAY} 23:20`, fewest_present: 1, most_present: 2, dbu: "30.0000" }],
  });

  expect(resourceLines(bob.resources[0])).toContain(`${DAY}, ALL_PURPOSE, cluster Shared cluster (c1)`);

  const { commands, task_runs, clusters, ...rest } = sources;
  const late = shared({ dbu: 12, start: "22:00" });
  await world.setSources({ ...rest, usage: [...sources.usage, late] });
  // The embedded store remembers the commands, and so finds the late hour idle: 6 more for each. A workspace has only
  // the stored shares, and their idle parts grow with the bill, by a fifth.
  const { reshared, annIdle, bobIdle } = globalThis.chargebackTestBackend
    ? { reshared: [{ warehouse_id: "product:ALL_PURPOSE" }], annIdle: "18.00", bobIdle: "30.00" }
    : { reshared: [], annIdle: "21.00", bobIdle: "31.00" };
  expect(await run(world.options)).toMatchObject({ reshared });
  expect((await costs(world)).slice(0, 3)).toEqual([
    `ALL_PURPOSE cluster c1 Shared cluster: ann measured 36.00 36.00 6.00 ${annIdle}`,
    `ALL_PURPOSE cluster c1 Shared cluster: bob measured 36.00 36.00 6.00 ${bobIdle}`,
    "ALL_PURPOSE cluster c2 Quiet: olga owner 5.00 5.00 - -",
  ]);
  expect(await verify(world.options)).toMatchObject({
    ok: true,
    checked: 10,
    stored: { dbu_cost: "5128.00" },
  });
});

test("commands that come late redo their day, and every method compares the whole bill", async () => {
  const usage = [shared({ dbu: 60 })];
  const settings = {
    scope: "account",
    lookback_days: 0,
    allocation: { idle: "separate", auto_stop_minutes: 60 },
  };
  const world = await newWorld({ usage, prices: PRICES, history: [] }, settings, { embeddedOnly: true });
  await run(world.options);
  expect(await costs(world)).toEqual(["ALL_PURPOSE cluster c1 -: cleo owner 60.00 60.00 - -"]);

  // Only the submission names the cluster.
  const params = { commandId: "7" };
  const commands = [
    command({ user: "Ann", start: "23:00", seconds: 0, action_name: "submitCommand", params }),
    command({ user: "Ann", start: "23:00", seconds: 900, cluster: null, params }),
    command({ user: "System-User", start: "23:30" }),
    command({ user: "bob", start: "23:30", params: { status: "skipped" } }),
  ];
  await world.setSources({ usage, prices: PRICES, history: [], commands: [...commands, ...commands] });
  expect((await verify(world.options)).differences).toMatchObject([{ warehouse_id: "product:ALL_PURPOSE" }]);
  expect((await run(world.options)).due).toEqual([{ billing_date: DAY, reason: "history" }]);
  expect(await costs(world)).toEqual([
    "ALL_PURPOSE cluster c1 -: (idle) measured 45.00 45.00 - 45.00",
    "ALL_PURPOSE cluster c1 -: ann measured 15.00 15.00 - 0.00",
  ]);
  expect(await compare(world.options)).toMatchObject({ billed: { cost: "60.00" }, moved: "0.00" });
});
