import { beforeAll, describe, expect, it } from "vitest";
import { type SavingsResult, savings } from "../../../src/control/savings/savings.js";
import { cost, load } from "../../charge/payers/directory/costs.js";
import { cloudCost, price, warehouseInfo } from "../../support/rows.js";
import { useWorlds, type World } from "../../support/world.js";
import { every, together, warehouse } from "./account.js";

const { newWorld } = useWorlds();
const GB = 1e9;
const TWO_SITTINGS = [
  ["ann", "10:00", "10:20"],
  ["ann", "10:45", "11:00"],
];
const WEEKDAYS = ["02", "03", "04", "05", "06"].map((day) => `2026-03-${day}`);
const CALM = {
  spilled_local_bytes: 0,
  waiting_at_capacity_duration_ms: 0,
  waiting_for_compute_duration_ms: 0,
  read_files: 10,
  pruned_files: 900,
  read_bytes: GB,
};
const troubled = (user, hour, columns) => [user, `${hour}:00`, `${hour + 1}:00`, { ...CALM, ...columns }];

const SOURCES = together(
  { prices: [price({ amount: "1" })] },
  warehouse("healthy", [["ann", "08:00", "17:00", CALM]]),
  warehouse("slow", TWO_SITTINGS, { autoStop: 45 }),
  warehouse("no-events", TWO_SITTINGS, { autoStop: 45, without: ["events"] }),
  warehouse("inferred", TWO_SITTINGS, { autoStop: 45, without: ["warehouses"] }),
  warehouse("unknown", TWO_SITTINGS, { autoStop: 45, without: ["warehouses", "events"] }),
  warehouse("serverless", TWO_SITTINGS, { autoStop: 45, warehouse_type: "SERVERLESS" }),
  warehouse("classic", TWO_SITTINGS, { autoStop: 45 }),
  { cloud_cost: [cloudCost({ warehouse: "classic", cost: "52.5" })] },
  warehouse("by-hand", TWO_SITTINGS, { autoStop: 45, runs: [["10:00", "11:12"]] }),
  warehouse("small", [["ann", "10:00", "10:20"]], { autoStop: 15 }),
  warehouse(
    "midnight",
    [
      ["ann", "2026-03-09 23:00", "2026-03-09 23:55"],
      ["ann", "00:20", "00:50"],
    ],
    { autoStop: 30 },
  ),
  warehouse(
    "never",
    [
      ["ann", "2026-03-06 10:00", "2026-03-06 11:00"],
      ["ann", "2026-03-09 10:00", "2026-03-09 11:00"],
    ],
    {
      autoStop: 0,
      runs: [["2026-03-06 10:00", "2026-03-10 00:00"]],
    },
  ),
  warehouse("mended", [["ann", "2026-03-09 10:00", "2026-03-09 10:20"]], { autoStop: 60 }),
  warehouse("mended", [["ann", "10:00", "10:20"]], { autoStop: 25, without: ["warehouses"] }),
  { warehouses: [warehouseInfo({ warehouse: "mended", autoStop: 25, changed: "01:00" })] },
  warehouse("polled", [
    ["ann", "10:00", "11:00"],
    ...every(5, 48, "bot", "08:00:30", 1, { client_application: "Monitor" }),
  ]),
  warehouse("dashboard", [
    ["ann", "10:00", "11:00"],
    ...every(5, 24, "ann", "12:00", 1, { query_source: { dashboard_id: "d1" } }),
  ]),
  warehouse("twins", [...every(5, 48, "bot", "08:00"), ...every(5, 48, "other", "08:02")]),
  warehouse("wide", [["ann", "10:00", "12:00"], ...new Array(10).fill(["bob", "10:30", "10:35"])], {
    clusters: 3,
  }),
  warehouse("troubled", [
    troubled("ann", 10, { spilled_local_bytes: 3 * GB, query_source: { notebook_id: "n1" } }),
    troubled("bob", 11, { execution_status: "FAILED" }),
    troubled("cat", 12, { read_files: 950, pruned_files: 50 }),
    troubled("cat", 13, { read_bytes: 200 * GB }),
    troubled("dan", 14, { waiting_at_capacity_duration_ms: 60_000 }),
    ["dan", "15:00", "15:50", { ...CALM, task: 3_600_000, waiting_for_compute_duration_ms: 240_000 }],
  ]),
  warehouse("weekend", [
    ...WEEKDAYS.map((day) => ["ann", `${day} 10:00`, `${day} 11:50`]),
    ...["07", "08"].flatMap((day) => every(10, 12, "ann", `2026-03-${day} 10:00`)),
  ]),
  warehouse(
    "all-week",
    [...WEEKDAYS, "2026-03-07", "2026-03-08"].map((day) => ["ann", `${day} 10:00`, `${day} 11:50`]),
  ),
);

describe("findings about warehouses", () => {
  let world: World;
  let result: SavingsResult;
  const of = (id) => result.findings.filter(({ resource_id }) => resource_id === id);
  const brief = (id) =>
    of(id).map((one) =>
      [one.kind, one.user_name, one.saving ?? `(${one.cost_involved})`].filter(Boolean).join(" "),
    );
  const curve = (id) =>
    result.auto_stops
      .filter(({ warehouse_id }) => warehouse_id === id)
      .map((step) => [step.auto_stop_minutes, step.cost, step.extra_starts]);
  beforeAll(async () => {
    world = await newWorld(SOURCES);
    result = await savings({ ...world.options, from: "2026-03-02" });
  });

  it("replays each shorter auto-stop", () => {
    // 35 busy minutes, a lull of 25, and a tail.
    expect(curve("slow")).toEqual([
      [10, "55.00", 1],
      [15, "65.00", 1],
      [20, "75.00", 1],
      [30, "90.00", 0],
      [45, "105.00", 0],
    ]);
    expect(of("slow")).toMatchObject([
      {
        saving: "50.00",
        cost_involved: "105.00",
        resource_name: "The slow",
        action: expect.stringContaining("10 minutes"),
      },
    ]);
    expect(of("slow")[0].evidence).toContain("1 more start (4 minutes of waiting)");
    expect(of("slow")[0].evidence).toContain("30 minutes: 15.00 USD, no more starts");
  });

  it.each([
    ["healthy", []],
    ["small", []],
    ["all-week", []],
    ["twins", []],
    ["unknown", []],
    ["no-events", ["auto_stop 50.00"]],
    ["inferred", ["auto_stop 50.00"]],
    ["serverless", ["auto_stop 60.00"]],
    // Half as much again in cloud cost.
    ["classic", ["auto_stop 75.00"]],
    // 15 minutes of the lull, and the 2 that the tail lasted beyond 10.
    ["by-hand", ["auto_stop 17.00"]],
    ["midnight", ["auto_stop 35.00"]],
    // 15 minutes on each day: the 35 more of the first are saved already.
    ["mended", ["auto_stop 30.00"]],
    // From 08:00:30 to 12:05:31, less Ann's 70 minutes.
    ["polled", ["keep_awake bot 175.02"]],
    ["dashboard", ["keep_awake ann 125.02"]],
    // Of 130 minutes, the second cluster is needed for 5 and the 15 after them, and the third never.
    ["wide", ["min_clusters 240.00"]],
  ])("finds on %s: %j", (id, expected) => expect(brief(id)).toEqual(expected));

  it("replays a warehouse that never stops, and starts once for a lull across midnight", () => {
    // 86 hours, of which two sittings need 70 minutes each.
    expect(brief("never")).toContain("auto_stop 5020.00");
    expect(curve("never").at(-1)).toEqual([0, "5160.00", 0]);
    expect(curve("midnight")[0]).toEqual([10, "105.00", 1]);
  });

  it("names the origin that keeps a warehouse awake", () => {
    expect(of("polled")[0].action).toContain('the application "Monitor"');
    expect(of("dashboard")[0].action).toContain('the dashboard "d1"');
  });

  it("gives each symptom the cost of its work, and waits to the warehouse", () => {
    expect(brief("troubled").sort()).toEqual([
      "cold_start (60.00)",
      "failed_statements bob (60.00)",
      "large_scan cat (60.00)",
      "poor_pruning cat (60.00)",
      "queueing (60.00)",
      "spill ann (60.00)",
    ]);
    expect(of("troubled").find(({ kind }) => kind === "spill").evidence).toMatch(/3 GB.*notebook "n1"/);
  });

  it("finds a weekend that costs as much as a weekday for less work", () => {
    // Two days of 120 minutes and a second, each rounded.
    expect(brief("weekend")).toContain("weekend (240.04)");
  });

  it("lists the costliest first, stores them, and says what it could not assess", async () => {
    const amounts = result.findings.map((one) => Number(one.saving ?? one.cost_involved));
    expect(amounts).toEqual(amounts.toSorted((a, b) => b - a));
    expect(await world.rows("finding")).toEqual(
      expect.arrayContaining(result.findings.map(({ display_name, ...row }) => row)),
    );
    const gap = (kind) => result.not_assessed.find(({ kinds }) => kinds.includes(kind));
    expect(gap("auto_stop")).toMatchObject({ lacks: "system.compute.warehouses", resource_ids: ["unknown"] });
    expect(gap("spill").resource_ids).toContain("slow");
    expect(gap("spill").resource_ids).not.toContain("healthy");
    expect(gap("idle_cluster").lacks).toBe("scope: account");
    expect(gap("growth").message).toContain("chargeback run");
  });

  it("stores percentiles for warehouses and users", async () => {
    const rows = (await world.rows("query_metric_day")).filter(
      (row) => row.warehouse_id === "wide" && row.level !== "origin",
    );
    expect(
      rows.map((row) => [row.user_name, row.statement_count, row.median_duration_ms, row.p95_duration_ms]),
    ).toEqual([
      ["ann", "1", "7200000", "7200000"],
      ["bob", "10", "300000", "300000"],
      [null, "11", "300000", "7200000"],
    ]);
  });

  it("gives the same in batches, from copies, and once history is gone", async () => {
    world.setSettings({ batch_days: 8 });
    await world.setSources({ ...SOURCES, history: [...SOURCES.history, ...SOURCES.history] });
    expect(await savings({ ...world.options, from: "2026-03-02" })).toEqual(result);
    world.setSettings({});
    await world.setSources({ ...SOURCES, history: [] });
    expect(await savings({ ...world.options, from: "2026-03-02" })).toEqual(result);
  });
});

it("lists what ran for someone who had left", async () => {
  const world = await newWorld(
    together(
      { prices: [price({ amount: "1" })] },
      warehouse("w1", TWO_SITTINGS, { autoStop: 45, runs: [["10:00", "11:45"]] }),
    ),
  );
  await world.insert("cost_agg_day", [cost("ann", "7", "2026-03-04"), cost("ann", "105")]);
  await load(world, "Email,Department,To\nann@,Sales,2026-03-04");
  expect((await savings(world.options)).left_running).toMatchObject([
    { left_on: "2026-03-05", cost: "105.00" },
  ]);
});

it("takes no missing history for idleness", async () => {
  const world = await newWorld(
    together(
      { prices: [price({ amount: "1" })] },
      warehouse("never", [["ann", "2026-03-08 00:00", "2026-03-08 23:55"]], {
        autoStop: 0,
        runs: [["2026-03-08 00:00", "2026-03-11 00:00"]],
      }),
    ),
  );
  const { findings, not_assessed } = await savings(world.options);
  expect(findings).toEqual([]);
  expect(not_assessed[0]).toMatchObject({ lacks: "system.query.history", resource_ids: ["never"] });
});
