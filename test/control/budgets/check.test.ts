// 1 March 2026 is a Sunday. After Tuesday the 10th, the month has 15 weekdays and 6 weekend days left.
import { expect, test } from "vitest";
import { type DayRange, daysOf, isWeekend } from "../../../src/base/values/day.js";
import { checkBudgets } from "../../../src/control/budgets/check.js";
import { budget, cost, member } from "../../charge/payers/directory/costs.js";
import { useWorlds } from "../../support/world.js";

const { newWorld } = useWorlds();

async function worldWith(costs: object[], budgets: object[]) {
  const world = await newWorld();
  await world.insert("cost_agg_day", costs);
  await world.insert("user_info", [
    member("a", "Sales"),
    member("a", "0410", "cost_center"),
    member("b", "Ops"),
  ]);
  await world.insert("budget", budgets);
  return world;
}

const working = (from: string, to: string) =>
  daysOf({ from, to } as DayRange).map((day) => cost("a", isWeekend(day) ? "10.00" : "100.00", day));

test("the forecast knows weekdays from weekends, and does not depend on the clock", async () => {
  const world = await worldWith(working("2026-02-01", "2026-03-10"), [budget("Sales", "1040")]);
  const { budgets, exceeded, through_date } = await checkBudgets(world.options);
  // 7 weekdays and 3 weekend days so far; Saturday the 14th ends at exactly 1,040, and Sunday passes it.
  expect(budgets).toMatchObject([
    {
      spent: "730.00",
      percent_used: "70.19",
      forecast: "2290.00",
      overrun_date: "2026-03-15",
      forecast_exceeded: true,
    },
  ]);
  expect([exceeded, through_date, world.warnings]).toEqual([false, "2026-03-10", []]);
  expect((await checkBudgets({ ...world.options, today: "2026-03-25" })).budgets).toEqual(budgets);
  expect(world.warnings).toEqual([expect.stringContaining("The stored cost ends on 2026-03-10")]);
});

test("days without cost up to the checkpoint count as nothing, and means are not rounded", async () => {
  const world = await worldWith([cost("a", "1.00", "2026-03-04")], [budget("Sales", "100")]);
  await world.insert("checkpoint", [{ last_processed_date: "2026-03-06" }]);
  // A third a day for the 25 days left; no weekend was seen, so weekends count as weekdays.
  expect((await checkBudgets(world.options)).budgets).toMatchObject([
    { forecast: "9.33", overrun_date: null },
  ]);
});

test("a day that is stored past the checkpoint counts as spent, but does not lower the forecast", async () => {
  const costs = [...working("2026-02-01", "2026-03-09"), cost("a", "5.00", "2026-03-10")];
  const world = await worldWith(costs, [budget("Sales", "9000")]);
  await world.insert("checkpoint", [{ last_processed_date: "2026-03-09" }]);
  expect((await checkBudgets(world.options)).budgets).toMatchObject([
    { spent: "635.00", forecast: "2290.00" },
  ]);
});

test("a day billed for its first hour only is forecast as a whole one", async () => {
  const nine = daysOf({ from: "2026-03-01", to: "2026-03-09" } as DayRange).map((day) =>
    cost("a", "100.00", day),
  );
  const world = await worldWith([...nine, cost("a", "4.17")], [budget("Sales", "3000")]);
  await world.insert("checkpoint", [{ last_processed_date: "2026-03-09" }]);
  expect((await checkBudgets(world.options)).budgets).toMatchObject([
    { spent: "904.17", forecast: "3100.00", overrun_date: "2026-03-31", through_date: "2026-03-09" },
  ]);
});

test("a budget shows at 0 in a store that has no cost", async () => {
  const world = await worldWith([], [budget("Sales", "100")]);
  expect(await checkBudgets(world.options)).toMatchObject({
    through_date: null,
    budgets: [{ month: "2026-03", spent: "0.00", percent_used: "0.00", forecast: "0.00", exceeded: false }],
    alerts: [],
  });
  expect(world.warnings[0]).toContain("no cost yet");
});

test("exceeded means strictly above, for each entity name, and then the command exits 3", async () => {
  const world = await worldWith([cost("a", "100.00")], [budget("Sales", "100"), budget("Ops", "0")]);
  expect((await world.cli("budgets", "check")).code).toBe(0);
  await world.insert("budget", [budget("0410", "99.99", { organizational_entity_name: "Cost Center" })]);
  const { code, stdout } = await world.cli("budgets", "check", "--no-alerts");
  expect(code).toBe(3);
  expect(stdout.split("\n")).toEqual([
    "Budgets for 2026-03, through 2026-03-10, in USD",
    "  Entity              Cost   Spent   Limit     Used  Forecast  State",
    "  cost_center  0410   DBU   100.00   99.99  100.01%  2,200.00  EXCEEDED on 2026-03-10",
    "  department   Ops    DBU     0.00    0.00        -      0.00  ok",
    "  department   Sales  DBU   100.00  100.00  100.00%  2,200.00  likely over on 2026-03-11",
    "",
  ]);
});

test("a month uses the budget in effect on its last day, else the latest in effect during it", async () => {
  const span = (value: string, limit: string, start: string, end: string = null) =>
    budget(value, limit, { effective_start_date: `2026-${start}`, effective_end_date: end && `2026-${end}` });
  const world = await worldWith(
    [cost("a", "1.00", "2025-12-31"), cost("a", "1.00", "2026-04-02")],
    [
      span("Sales", "1", "01-15"),
      span("Sales", "2", "02-28"),
      span("Sales", "3", "03-01", "03-31"),
      span("Ops", "4", "01-01", "02-05"),
      span("Ops", "5", "02-06", "02-10"),
    ],
  );
  const rows = await world.rows("budget_status");
  expect(rows.map((row) => `${row.month} ${row.organizational_entity_value} ${row.cost_limit}`)).toEqual([
    "2026-01 Ops 4.00",
    "2026-01 Sales 1.00",
    "2026-02 Ops 5.00",
    "2026-02 Sales 2.00",
    "2026-03 Sales 3.00",
    "2026-04 Sales 2.00",
  ]);
});

test("on the first of a month the month before is checked, and what cannot be checked is said", async () => {
  const budgets = [
    budget("Sales", "5", { cloud_cost_limit: "5" }),
    budget("Ops", "5", { currency_code: "EUR" }),
    budget("sales", "5"),
  ];
  const world = await worldWith([cost("a", "1.00", "2026-02-28"), cost("b", "9.00", "2026-02-28")], budgets);
  const result = await checkBudgets({ ...world.options, today: "2026-03-01" });
  expect(result).toMatchObject({ month: "2026-02", exceeded: false });
  expect(result.budgets.map(({ spent }) => spent)).toEqual([null, "1.00", null, "0.00"]);
  // March has no cost yet. Sales spent 1 a day before it, and dollars forecast nothing in euros.
  const march = (await checkBudgets(world.options)).budgets;
  expect(march.map(({ spent, forecast }) => `${spent} ${forecast}`)).toEqual([
    "0.00 0.00",
    "0.00 31.00",
    "0.00 0.00",
    "0.00 0.00",
  ]);
  expect(world.warnings).toEqual([
    expect.stringContaining("2 limits cannot be checked"),
    expect.stringContaining('no department "sales". The nearest is "Sales"'),
    expect.stringContaining("no cost for 2026-03"),
    expect.stringContaining('no department "sales"'),
  ]);
});
