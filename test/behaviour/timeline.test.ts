// Each case has a warehouse of its own in one account, so that one run serves them all, on Spark too.
import { beforeAll, describe, expect, test } from "vitest";
import { compare, explain, run } from "../../src/index.js";
import { randomAccount } from "../charge/allocation/accounts.js";
import { expectReferenceRows, settingsOf } from "../charge/allocation/against-reference.js";
import { HISTORY_COPY } from "../support/backend.js";
import { type Cases, oneWarehouseEach, readCases } from "../support/cases.js";
import { cloudCost, DAY, event, price, statement, usage } from "../support/rows.js";
import { useWorlds, type World } from "../support/world.js";

const { newWorld } = useWorlds();
const running = [event({ at: "2026-03-01 00:00", clusters: 1 })];
const up = event({ at: "10:00", clusters: 1 });
const only = (task: number) => ({ task, execution: 0, compilation: 0 });

// Batches of three days put an edge at the midnight that starts DAY.
const CASES = {
  example: {
    usage: [usage({ dbu: "60", start: "23:00" })],
    cloud_cost: [cloudCost({ cost: "9" })],
    events: running,
    history: [
      statement({ user: "fay", start: "23:00", end: "23:10", statement_id: "the-long-one" }),
      statement({ user: "gus", start: "23:40", end: "23:45" }),
    ],
  },
  midnight: {
    usage: [usage({ dbu: "60", start: "2026-03-07 23:00" }), usage({ dbu: "60", start: "2026-03-08 00:00" })],
    events: running,
    history: [
      statement({ user: "ann", start: "2026-03-07 23:00", end: "2026-03-08 00:20" }),
      statement({ user: "bob", start: "2026-03-08 00:20", end: "2026-03-08 01:00" }),
    ],
  },
  edge: {
    usage: [usage({ dbu: "60", start: "2026-03-09 23:00" }), usage({ dbu: "60", start: "00:00" })],
    events: running,
    history: [
      statement({ user: "ann", start: "2026-03-09 23:30", end: "00:10" }),
      statement({ user: "bob", start: "00:45", end: "01:00" }),
    ],
  },
  tail: {
    usage: [usage({ dbu: "5", start: "00:00" })],
    history: [statement({ user: "ann", start: "2026-03-09 23:55" })],
  },
  three_days: {
    usage: ["2026-03-08", "2026-03-09", DAY].map((day) => usage({ dbu: "60", start: `${day} 12:00` })),
    events: running,
    history: [
      // 3,000 minutes, so 1 a minute; the other one has 3 a minute.
      statement({ user: "ann", start: "2026-03-08 12:00", end: "14:00", ...only(3000) }),
      statement({ user: "bob", start: "2026-03-09 12:00", end: "2026-03-09 12:20", ...only(60) }),
    ],
  },
  long_and_short: {
    usage: [usage({ dbu: "40" })],
    events: [up, event({ at: "10:40", clusters: 0 })],
    history: [
      statement({ user: "ann", start: "10:00", end: "10:40", ...only(2_400_000) }),
      statement({ user: "bob", start: "10:20", ...only(1000) }),
    ],
  },
  unsorted_events: {
    usage: [usage({ dbu: "50" })],
    events: [event({ at: "10:30", clusters: 0 }), up, event({ at: "10:20", clusters: 3 }), up, up],
    history: [statement({ user: "ann", start: "10:00" }), statement({ user: "bob", start: "10:20" })],
  },
  old_event: {
    usage: [usage({ dbu: "60" })],
    events: [event({ at: "2026-01-15 08:00", clusters: 1 })],
    history: [statement({ user: "ann", start: "10:00" }), statement({ user: "bob", start: "10:45" })],
  },
  scheduled: { usage: [usage({ dbu: "7" })], events: [up] },
  reach: {
    usage: ["10:00", "11:00", "12:00", "13:00"].map((start) => usage({ dbu: "60", start })),
    events: running,
    history: [
      statement({ user: "ann", start: "10:00" }),
      statement({ user: "bob", start: "13:21", end: "14:00" }),
    ],
  },
  opposed: {
    usage: [usage({ dbu: "10" }), usage({ dbu: "-4", start: "15:00" })],
    history: [statement({ user: "ann" }), statement({ user: "bob", start: "15:00" })],
  },
  netted: { usage: [usage({ dbu: "10" }), usage({ dbu: "-10" })], history: [statement({ user: "ann" })] },
};

const random = randomAccount(7, 15);
const { rules, settings } = settingsOf({ method: "timeline", idle: "shared" });
let world: World;
let stored: Cases;

beforeAll(async () => {
  const sources = {
    ...oneWarehouseEach({ ...CASES, ...random.cases }),
    prices: [...random.sources.prices, price({ amount: "0.5" })],
  };
  world = await newWorld(sources, { ...settings, batch_days: 3, sources: { history: HISTORY_COPY } });
  await run(world.options);
  stored = await readCases(world);
});

describe("the timeline method", () => {
  test("follows the worked example, cloud cost too", () => {
    expect(stored.costs("example", "dbu", "idle_dbu", "dbu_cost", "cloud_cost", "method")).toEqual({
      fay: ["40.00", "30.00", "20.00", "6.00", "timeline"],
      gus: ["20.00", "15.00", "10.00", "3.00", "timeline"],
    });
  });

  test("charges a statement across midnight on both days, and counts it once", () => {
    expect(stored.costs("midnight 2026-03-07", "dbu", "statement_count")).toEqual({ ann: ["60.00", "0"] });
    expect(stored.costs("midnight 2026-03-08", "dbu", "statement_count")).toEqual({
      ann: ["20.00", "1"],
      bob: ["40.00", "1"],
    });
  });

  test("sees a statement and its idle tail across a batch's edge", () => {
    expect(stored.costs("edge 2026-03-09", "dbu", "idle_dbu")).toEqual({ ann: ["60.00", "30.00"] });
    expect(stored.costs(`edge ${DAY}`, "dbu", "idle_dbu")).toEqual({
      ann: ["45.00", "35.00"],
      bob: ["15.00", "0.00"],
    });
    expect(stored.costs("tail", "dbu", "idle_dbu")).toEqual({ ann: ["5.00", "5.00"] });
  });

  test("spreads a statement over three days", () => {
    expect(stored.costs("three_days 2026-03-08", "dbu")).toEqual({ ann: "60.00" });
    expect(stored.costs("three_days 2026-03-09", "dbu")).toEqual({ ann: "45.00", bob: "15.00" });
    expect(stored.costs(`three_days ${DAY}`, "dbu")).toEqual({ ann: "60.00" });
  });

  test("charges a 1-second statement beside a 40-minute one a 61st of one minute", () => {
    expect(stored.costs("long_and_short", "dbu")).toEqual({ ann: "39.98", bob: "0.02" });
  });

  test("takes events unsorted and repeated", () => {
    expect(stored.costs("unsorted_events", "dbu")).toEqual({ ann: "20.00", bob: "30.00" });
    expect(stored.day("unsorted_events").event_count).toBe("3");
  });

  test("believes a last event that is weeks old", () => {
    expect(stored.costs("old_event", "dbu")).toEqual({ ann: "45.00", bob: "15.00" });
    expect(stored.day("old_event").idle_basis).toBe("measured");
  });

  test("leaves a warehouse started by schedule, with nobody on it, unattributed and idle", () => {
    expect(stored.costs("scheduled", "dbu", "idle_dbu")).toEqual({ "(unattributed)": ["7.00", "7.00"] });
  });

  test("charges 120 idle minutes to their cause, and the rest by the resulting shares", () => {
    // 121 and 39 minutes are caused; the other 80 raise both by half.
    expect(stored.costs("reach", "dbu")).toEqual({ ann: "181.50", bob: "58.50" });
  });

  test("adds up where corrections outweigh an hour or the whole day", () => {
    expect(stored.costs("opposed", "dbu")).toEqual({ ann: "6.00" });
    expect(stored.costs("netted", "dbu", "dbu_contribution_percent")).toEqual({
      ann: ["0.00", "100.00000000000000"],
    });
  });

  test("agrees with the reference on random warehouses", async () => {
    expectReferenceRows(await world.rows("cost_agg_day"), random.cases, rules);
  });
});

test("compare sets the methods side by side", async () => {
  const { users } = await compare({ ...world.options, from: DAY, to: DAY });
  // Equal metrics halve the 39.00 under daily; under timeline it goes two to one.
  expect(users.find(({ user_name }) => user_name === "fay")).toMatchObject({
    daily: { cost: "19.50" },
    timeline: { cost: "26.00" },
    shift: "6.50",
  });
});

test("explain goes from the bill through the hours to the statement", async () => {
  const { charges, statements } = await explain({ ...world.options, user: "Fay", date: DAY });
  expect(charges).toMatchObject([
    {
      bill: { lines: [{ dbu: "60", price: "0.5", dbu_cost: "30" }] },
      workings: {
        hours: [
          { hour: `${DAY} 23:00`, busy_minutes: 10, running_dbu: "10.0000", kept_awake_dbu: "30.0000" },
        ],
        dbu_cost: { shared: "30.00", exact: "20.000000", rounding: "0.00" },
      },
    },
  ]);
  expect(statements).toMatchObject([{ statement_id: "the-long-one", dbu_cost: "20.0000" }]);
});
