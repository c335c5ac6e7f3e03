// Each case has a warehouse of its own in one account, so that one run serves them all, on Spark too.
import { beforeAll, describe, expect, test } from "vitest";
import { type RunResult, run } from "../../src/index.js";
import { HISTORY_COPY } from "../support/backend.js";
import { type Cases, oneWarehouseEach, readCases } from "../support/cases.js";
import { cloudCost, DAY, event, price, statement, usage, warehouseInfo } from "../support/rows.js";
import { useWorlds } from "../support/world.js";

const { newWorld } = useWorlds();
const same = statement({ user: "ann", warehouse: "repeated" });
const sameUsage = usage({ dbu: "10", warehouse: "repeated" });

/** The idle tail is built by doubling, so these lie on either side of each power of two. */
const AUTO_STOPS = [1, 2, 3, 4, 7, 8, 15, 16, 31, 32, 45, 58];

const CASES = {
  example: {
    usage: [usage({ dbu: "100", sku: "SEVENTY" })],
    history: [
      statement({ user: "ann", task: 1000, execution: 100, compilation: 10 }),
      statement({ user: "bob", task: 100, execution: 50, compilation: 10 }),
      statement({ user: "bob", task: 100, execution: 50, compilation: 10 }),
    ],
  },
  thirds: { usage: [usage({ dbu: "10" })], history: ["cy", "ann", "bob"].map((user) => statement({ user })) },
  huge: {
    usage: [usage({ dbu: "999999999.98" })],
    history: ["cy", "ann", "bob"].map((user) => statement({ user })),
  },
  refund: {
    usage: [usage({ dbu: "-10" })],
    history: ["cy", "ann", "bob"].map((user) => statement({ user })),
  },
  tie: {
    usage: [usage({ dbu: "0.02" })],
    history: [
      statement({ user: "ann", task: 1, execution: 1, compilation: 1 }),
      statement({ user: "bob", task: 3, execution: 3, compilation: 3 }),
    ],
  },
  unobserved: { usage: [usage({ dbu: "5" })] },
  scheduled: { usage: [usage({ dbu: "5" })], events: [event({ at: "10:00", clusters: 1 })] },
  zeros: {
    usage: [usage({ dbu: "9" })],
    history: ["ann", "ann", "bob"].map((user) => statement({ user, task: 0, execution: 0, compilation: 0 })),
  },
  nulls: {
    usage: [usage({ dbu: "10" })],
    history: [
      statement({ user: "ann", task: 100, execution: null, compilation: null }),
      statement({ user: "bob", task: null, execution: 7, compilation: 3 }),
      statement({ user: "cy", task: -5, execution: null, compilation: 0 }),
    ],
  },
  instant: {
    usage: [usage({ dbu: "11" })],
    history: [statement({ user: "ann", start: "10:00", end: "10:00" })],
  },
  odd_times: {
    usage: [usage({ dbu: "9" })],
    history: [
      statement({ user: "ann", start: "2026-03-20 10:00", end: "10:00" }),
      statement({ user: "bob", start: "10:00", end: null }),
      statement({ user: "cy", start: null, end: "10:00" }),
    ],
  },
  repeated: { usage: [sameUsage, sameUsage], history: [same, same, statement({ user: "bob" })] },
  corrected: {
    usage: [
      usage({ dbu: "10", record_id: "r" }),
      usage({ dbu: "-10", record_id: "r", record_type: "RETRACTION" }),
      usage({ dbu: "8", record_id: "r", record_type: "RESTATEMENT" }),
    ],
    history: [statement({ user: "ann" })],
  },
  instant_change: {
    usage: [
      usage({ dbu: "10", sku: "NOON", start: "11:00" }),
      usage({ dbu: "10", sku: "NOON", start: "12:00" }),
    ],
  },
  late_change: { usage: [usage({ dbu: "10", sku: "LATE", start: "23:00" })] },
  two_skus: {
    usage: [usage({ dbu: "10" }), usage({ dbu: "10", sku: "SEVENTY" })],
    history: [statement({ user: "ann" })],
  },
  promotion: { usage: [usage({ dbu: "10", sku: "PROMO" }), usage({ dbu: "10", sku: "CONTRACT" })] },
  discounted: { usage: [usage({ dbu: "10", sku: "DEAL_SQL" }), usage({ dbu: "10", sku: "DEALXSQL" })] },
  part_priced: {
    usage: [usage({ dbu: "10" }), usage({ dbu: "4", sku: "NO_PRICE" })],
    history: [statement({ user: "ann" })],
  },
  unpriced: { usage: [usage({ dbu: "4", sku: "NO_PRICE" })], history: [statement({ user: "ann" })] },
  half_cent: { usage: [usage({ dbu: "0.0025" }), usage({ dbu: "0.0025", start: "11:00" })] },
  below_half: { usage: [usage({ dbu: "1000000.004999999999999999" })] },
  other_units: { usage: [usage({ dbu: "3" }), usage({ dbu: "500", usage_unit: "GB" })] },
  cloud: {
    usage: [usage({ dbu: "10" })],
    cloud_cost: [
      cloudCost({ cost: "0.5" }),
      cloudCost({ cost: "0.5" }),
      cloudCost({ cost: "7", currency: "EUR" }),
    ],
    history: ["ann", "bob", "cy"].map((user) => statement({ user })),
  },
  cloud_only: { cloud_cost: [cloudCost({ cost: "3" })], history: [statement({ user: "ann" })] },
  names: {
    usage: [usage({ dbu: "8" })],
    history: [
      statement({ user: " Ann@Example.com\t" }),
      statement({ user: "ann@example.com", execution_status: "FAILED" }),
      statement({ user: " ", executed_as: "Robot", executed_as_user_id: "42" }),
      statement({ user: null }),
    ],
  },
  measured: {
    usage: [usage({ dbu: "45" })],
    events: [
      event({ at: "10:00", clusters: 1 }),
      event({ at: "10:15", clusters: 2 }),
      event({ at: "10:30", clusters: 0 }),
    ],
    history: [statement({ user: "ann", start: "10:00", end: "10:20" })],
  },
  estimated: {
    usage: [usage({ dbu: "30" })],
    warehouses: [warehouseInfo({ autoStop: 45 }), warehouseInfo({ autoStop: 20, changed: "2026-03-01" })],
    history: [statement({ user: "ann", start: "10:00", end: "10:10" })],
  },
  never_stops: {
    usage: [usage({ dbu: "60" })],
    warehouses: [warehouseInfo({ autoStop: 0 })],
    history: [statement({ user: "ann", start: "10:30", end: "10:40" })],
  },
  ...Object.fromEntries(
    AUTO_STOPS.map((autoStop) => [
      `stops_${autoStop}`,
      {
        usage: [usage({ dbu: String(autoStop + 1) })],
        warehouses: [warehouseInfo({ autoStop })],
        history: [statement({ user: "ann" })],
      },
    ]),
  ),
  origins: {
    usage: [usage({ dbu: "10" })],
    history: [
      statement({ user: "ann", query_source: { dashboard_id: "d1" } }),
      statement({ user: "ann", query_source: { job_info: { job_id: "77" }, notebook_id: "n1" } }),
      statement({ user: "ann", client_application: "Tableau" }),
    ],
  },
  shared: {
    usage: [usage({ dbu: "8" })],
    history: [
      statement({ user: "BI-Principal", query_tags: { end_user: " Ann " } }),
      statement({ user: "bi-principal", query_tags: { team: "x" } }),
      statement({ user: "bi-principal", query_tags: { end_user: "(idle)" } }),
      statement({ user: "bob", query_tags: { end_user: "ann" } }),
    ],
  },
  unbilled: { history: [statement({ user: "ann" })] },
};

const prices = [
  price({ amount: "1" }),
  price({ amount: "9", cloud: "AZURE" }),
  price({ amount: "9", currency_code: "EUR" }),
  price({ amount: "9", account_id: "another-account" }),
  price({ sku: "SEVENTY", amount: "0.70" }),
  price({ sku: "NOON", amount: "1", until: "12:00" }),
  price({ sku: "NOON", amount: "2", from: "12:00" }),
  price({ sku: "LATE", amount: "1", until: "23:59:59" }),
  price({ sku: "LATE", amount: "2", from: "23:59:59" }),
  price({ sku: "PROMO", amount: "0.5", list: "0.9" }),
  price({ sku: "CONTRACT", amount: null, list: "0.3" }),
  price({ sku: "DEAL_SQL", amount: "1" }),
  price({ sku: "DEALXSQL", amount: "1" }),
];

const settings = {
  allocation: { shared_identities: { tag: "end_user", principals: ["bi-principal"] } },
  pricing: {
    discounts: [
      { sku: "deal_*", percent: 90, to: "2026-03-09" },
      { sku: "deal_*", percent: 12.5, from: DAY, to: DAY },
      { sku: "DEAL*", percent: 50 },
    ],
  },
};

let stored: Cases;
let result: RunResult;
let warnings: string[];

beforeAll(async () => {
  const world = await newWorld(
    { ...oneWarehouseEach(CASES), prices },
    { ...settings, sources: { history: HISTORY_COPY } },
  );
  result = await run(world.options);
  warnings = world.warnings;
  stored = await readCases(world);
});

describe("the daily split", () => {
  test("follows the worked example", () => {
    expect(
      stored.costs("example", "dbu", "dbu_cost", "dbu_contribution_percent", "statement_count", "method"),
    ).toEqual({
      // 1 / 1.41 and 0.41 / 1.41
      ann: ["70.92", "49.65", "70.92198581560284", "1", "daily"],
      bob: ["29.08", "20.35", "29.07801418439716", "2", "daily"],
    });
  });

  test("gives the odd cent of 10.00 among three equals to the first name", () => {
    expect(stored.costs("thirds", "dbu_cost", "dbu_contribution_percent")).toEqual({
      ann: ["3.34", "33.33333333333334"],
      bob: ["3.33", "33.33333333333333"],
      cy: ["3.33", "33.33333333333333"],
    });
  });

  test("is exact at a billion", () => {
    expect(stored.costs("huge", "dbu_cost")).toEqual({
      ann: "333333333.33",
      bob: "333333333.33",
      cy: "333333333.32",
    });
  });

  test("splits a negative bill likewise", () => {
    expect(stored.costs("refund", "dbu_cost")).toEqual({ ann: "-3.34", bob: "-3.33", cy: "-3.33" });
  });

  test("settles a tie by name even when a score is a third", () => {
    expect(stored.costs("tie", "dbu")).toEqual({ ann: "0.01", bob: "0.01" });
  });

  test("goes by the count of statements when all metrics are zero", () => {
    expect(stored.costs("zeros", "dbu")).toEqual({ ann: "6.00", bob: "3.00" });
  });

  test("takes null and negative metrics as zero, and gives no row for no share", () => {
    expect(stored.costs("nulls", "dbu")).toEqual({ ann: "8.00", bob: "2.00" });
  });

  test("counts statements whose times are reversed or missing", () => {
    expect(stored.costs("odd_times", "dbu")).toEqual({ ann: "3.00", bob: "3.00", cy: "3.00" });
  });

  test("counts a repeated row once", () => {
    expect(stored.costs("repeated", "dbu", "statement_count")).toEqual({
      ann: ["5.00", "1"],
      bob: ["5.00", "1"],
    });
  });

  test("names users by executed_by, then executed_as, then (unknown)", () => {
    expect(stored.costs("names", "dbu", "user_id")).toEqual({
      "ann@example.com": ["4.00", "id-ann@example.com"],
      robot: ["2.00", "42"],
      "(unknown)": ["2.00", "(unknown)"],
    });
  });

  test("honours the user tag only from a listed principal, and never for a named row", () => {
    expect(stored.costs("shared", "dbu", "user_id")).toEqual({
      ann: ["2.00", null],
      "bi-principal": ["4.00", "id-bi-principal"],
      bob: ["2.00", "id-bob"],
    });
  });

  test("splits a user's cost by origin, to the cent", () => {
    const rows = stored.origins("origins").map((row) => [row.origin_type, row.origin_id, row.dbu_cost]);
    expect(rows).toEqual([
      ["application", "Tableau", "3.34"],
      ["dashboard", "d1", "3.33"],
      ["job", "77", "3.33"],
    ]);
  });

  test("leaves statements without a bill waiting", () => {
    expect(stored.costs("unbilled", "dbu")).toEqual({});
  });
});

describe("the bill", () => {
  test("nets an original, its retraction and its restatement", () => {
    expect(stored.day("corrected")).toMatchObject({ dbu: "8.00", dbu_cost: "8.00", usage_row_count: "3" });
  });

  test("takes the new price for a row that starts at the instant of the change", () => {
    expect(stored.day("instant_change").dbu_cost).toBe("30.00");
  });

  test("keeps the old price for a row that starts before a change at 23:59:59", () => {
    expect(stored.day("late_change").dbu_cost).toBe("10.00");
  });

  test("gives one row per user for two SKUs", () => {
    expect(stored.costs("two_skus", "dbu", "dbu_cost")).toEqual({ ann: ["20.00", "17.00"] });
  });

  test("prefers the effective price, and falls back on the default", () => {
    expect(stored.day("promotion").dbu_cost).toBe("8.00");
  });

  test("applies the first discount that matches SKU and date, with _ as a plain character", () => {
    expect(stored.day("discounted").dbu_cost).toBe("13.75");
  });

  test("allocates unpriced DBUs, reports them, and costs only the priced part", () => {
    expect(stored.costs("part_priced", "dbu", "dbu_cost")).toEqual({ ann: ["14.00", "10.00"] });
    expect(stored.costs("unpriced", "dbu", "dbu_cost", "idle_cost")).toEqual({ ann: ["4.00", null, null] });
    expect(result.unpriced_dbu).toBe("8.00");
    expect(warnings.join()).toMatch(/No USD price .* NO_PRICE/);
  });

  test("is rounded once, half away from zero, from all 18 places", () => {
    expect(stored.day("half_cent")).toMatchObject({ dbu: "0.01", dbu_cost: "0.01" });
    expect(stored.day("below_half")).toMatchObject({ dbu: "1000000.00", dbu_cost: "1000000.00" });
  });

  test("holds DBUs only", () => {
    expect(stored.day("other_units").dbu).toBe("3.00");
  });

  test("splits cloud cost, and reports another currency without adding it", () => {
    expect(stored.costs("cloud", "cloud_cost")).toEqual({ ann: "0.34", bob: "0.33", cy: "0.33" });
    expect(stored.costs("thirds", "cloud_cost").ann).toBeNull();
    expect(result.foreign_cloud_cost).toEqual([{ currency_code: "EUR", amount: "7.00" }]);
  });

  test("allocates cloud cost on a day without DBUs", () => {
    expect(stored.costs("cloud_only", "dbu", "cloud_cost")).toEqual({ ann: ["0.00", "3.00"] });
  });
});

describe("idle cost", () => {
  test("is unknown where a warehouse has neither statements nor events", () => {
    expect(stored.costs("unobserved", "dbu", "user_id", "idle_dbu")).toEqual({
      "(unattributed)": ["5.00", "(unattributed)", null],
    });
    expect(stored.day("unobserved")).toMatchObject({
      idle_basis: "unobserved",
      unattributed_reason: "unobserved",
    });
  });

  test("is the whole bill where events show a warehouse with nobody on it", () => {
    expect(stored.costs("scheduled", "dbu", "idle_dbu")).toEqual({ "(unattributed)": ["5.00", "5.00"] });
    expect(stored.day("scheduled")).toMatchObject({
      idle_basis: "measured",
      unattributed_reason: "no_statements",
    });
  });

  test("follows cluster time: ten idle minutes of two clusters, of 45 cluster-minutes", () => {
    expect(stored.day("measured")).toMatchObject({
      idle_dbu: "20.00",
      idle_basis: "measured",
      busy_minutes: "20",
    });
  });

  test("without events follows the warehouse's latest auto-stop", () => {
    expect(stored.day("estimated")).toMatchObject({
      idle_dbu: "20.00",
      idle_basis: "estimated",
      warehouse_name: "Shared",
    });
  });

  test("lasts as many minutes as the auto-stop, whatever that is", () => {
    const idle = AUTO_STOPS.map((minutes) => stored.day(`stops_${minutes}`).idle_dbu);
    expect(idle).toEqual(AUTO_STOPS.map((minutes) => `${minutes}.00`));
  });

  test("covers the whole interval on a warehouse that never stops", () => {
    expect(stored.day("never_stops").idle_dbu).toBe("50.00");
  });

  test("takes a zero-length statement as one busy minute before ten idle ones", () => {
    expect(stored.costs("instant", "dbu", "idle_dbu")).toEqual({ ann: ["11.00", "10.00"] });
  });
});
