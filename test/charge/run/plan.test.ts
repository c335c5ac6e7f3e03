import { expect, test } from "vitest";
import { batchesOf } from "../../../src/charge/allocation/batches.js";
import { watchedRange } from "../../../src/charge/run/calendar.js";
import { planDays, rulesByDay, stretchesOf } from "../../../src/charge/run/plan.js";
import { dueDays } from "../../../src/charge/run/verdict.js";

const day = (n: number) => `2026-03-${String(n).padStart(2, "0")}`;
const days = (...numbers: number[]) => numbers.map(day);
const figures = {
  dbu: "10.00",
  quantity: "10",
  cloud_cost: null,
  usageRows: 1,
  pricedRows: 1,
  originalRows: 1,
};
const corrected = { bill: { ...figures, dbu: "12.00", quantity: "12", grossQuantity: "12", usageRows: 2 } };
const rulesNamed = (name) => ({ allocation: name, pricing: { currency: "USD" } });
const examined = (changes = {}) =>
  Array.from({ length: 12 }, (_, n) => ({
    billing_date: day(n + 1),
    stored: { ...figures, billing_date: day(n + 1), settings: JSON.stringify(rulesNamed(n + 1)) },
    bill: figures,
    waiting: [],
    ...changes[n + 1],
  }));
const progress = (checkpoint: number, firstComputed = 1) => ({
  checkpoint: day(checkpoint),
  computed: [{ from: day(firstComputed), to: day(checkpoint) }],
});
const calendar = (reached, today: number, lookbackDays: number, more = {}) => ({
  ...reached,
  today: day(today),
  lookbackDays,
  resets: [],
  ...more,
});
const due = (...args) =>
  dueDays(...args).map(({ billing_date, reason }) => `${Number(billing_date.slice(8))} ${reason}`);

test("a first run takes every day before today", () => {
  expect(due(examined(), calendar({ checkpoint: null, computed: [] }, 4, 0))).toEqual([
    "1 new",
    "2 new",
    "3 new",
  ]);
});

test("a run takes the days after the checkpoint and those of the lookback", () => {
  expect(due(examined(), calendar(progress(9), 11, 3))).toEqual(["8 recent", "9 recent", "10 new"]);
  expect(due(examined(), calendar(progress(5), 11, 3))).toEqual([6, 7, 8, 9, 10].map((n) => `${n} new`));
});

test("an old day is due when its bill changed, but not when the source has lost it", () => {
  expect(due(examined({ 2: corrected, 3: { bill: undefined } }), calendar(progress(10), 11, 0))).toEqual([
    "2 bill",
  ]);
});

test("an old day is due for new statements only while the sources lack none of the earlier ones", () => {
  const grown = (loses: boolean) => ({ waiting: ["history"], history: { gains: true, loses } });
  const changes = { 2: grown(false), 3: grown(true) };
  expect(due(examined(changes), calendar(progress(10), 11, 0))).toEqual(["2 history"]);
  expect(due(examined(changes), calendar(progress(10), 11, 0), true)).toEqual(["2 history", "3 history"]);
});

test("days that were never computed are left alone, within the lookback too, until a reset names them", () => {
  const skipped = calendar(progress(10, 10), 11, 3);
  expect(due(examined({ 2: corrected }), skipped)).toEqual(["10 recent"]);
  const resets = [{ from: day(4), to: day(5) }];
  expect(due(examined(), { ...skipped, resets })).toEqual(["4 reset", "5 reset", "10 recent"]);
});

test("a day keeps its rules outside the lookback and in a closed month, and a late bill takes its neighbour's", () => {
  const facts = examined({ 5: { stored: undefined }, 12: { stored: undefined } });
  const outline = facts.flatMap(({ stored }) => stored ?? []);
  const rules = (more) => {
    const rulesOf = rulesByDay(outline, calendar(progress(11), 13, 4, more), rulesNamed("today"));
    return [2, 5, 9, 12].map((n) => JSON.parse(rulesOf(day(n), facts[n - 1].stored)).allocation);
  };
  expect(rules({})).toEqual([2, 4, "today", "today"]);
  expect(rules({ lastClosed: "2026-03" })).toEqual([2, 4, 9, 11]);
  expect(rules({ lastClosed: "2026-03", resets: [{ from: day(1), to: day(12) }] })).toEqual(
    Array(4).fill("today"),
  );
});

/** Days 1 to 12 are stored under today's rules, and 10 to 12 are in the lookback. */
function situation(changed: [string, number][], more = {}) {
  const outline = examined().map(({ stored }) => ({ ...stored, settings: "same" }));
  const state = { calendar: calendar(progress(12), 13, 3), outline, notes: [], tornDays: [] };
  return {
    state: { ...state, billedDays: outline.map(({ billing_date }) => billing_date) },
    changes: {
      changed: changed.map(([source, n]) => ({ source, day: day(n), row_count: "1" })),
      gained: [],
      arrived: [],
      linked: [],
    },
    rulesOf: () => "same",
    force: false,
    remembers: false,
    ...more,
  };
}

test.each([
  ["nothing", [], []],
  ["an old day's usage", [["usage", 2]], [2]],
  ["a recent day's usage", [["usage", 11]], [11]],
  ["a recent day's history, which may keep a warehouse awake later", [["history", 11]], [11, 12]],
  ["a price", [["prices", 9]], [9, 10, 11, 12]],
  ["a workspace's name", [["workspaces", 1]], []],
])("after a change of %s, the other recent days are left as they are stored", (_, changed, expected) => {
  const plan = planDays(situation(changed));
  expect(plan.examined).toEqual(days(...expected));
  expect(plan.unchanged).toEqual(days(...[10, 11, 12].filter((n) => !expected.includes(n))));
});

test("other rules, or force, have the recent days computed again", () => {
  for (const more of [{ rulesOf: () => "other" }, { force: true }])
    expect(planDays(situation([], more)).examined).toEqual(days(10, 11, 12));
});

test("a stretch ends where the rules change, and at a billed day that is not examined", () => {
  const now = situation([], { rulesOf: (on) => (on < day(3) ? "old" : "new") });
  const plan = { examined: days(1, 2, 3, 4, 6), billed: now.state.billedDays };
  expect(stretchesOf(plan, now, 31)).toEqual([
    { range: { from: day(1), to: day(2) }, rules: ["old"] },
    { range: { from: day(3), to: day(4) }, rules: ["new"] },
    { range: { from: day(6), to: day(6) }, rules: ["new"] },
  ]);
});

test("the bill is watched from the first computed day, or from the checkpoint if that is earlier", () => {
  expect(watchedRange(progress(9, 4), day(11))).toEqual({ from: day(4), to: day(10) });
  expect(watchedRange({ ...progress(9, 4), checkpoint: day(1) }, day(11)).from).toBe(day(2));
});

test("a batch spans empty days, but neither its size nor a day that is not due", () => {
  expect(batchesOf(days(1, 3, 4, 6, 7), days(5), 3)).toEqual([
    { from: day(1), to: day(3) },
    { from: day(4), to: day(4) },
    { from: day(6), to: day(7) },
  ]);
});
