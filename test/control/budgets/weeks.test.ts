// Checks that come weeks apart, while costs and limits change between them.
import { expect, test } from "vitest";
import { raw } from "../../../src/base/sql/sql.js";
import { type DayRange, daysOf } from "../../../src/base/values/day.js";
import { checkBudgets } from "../../../src/control/budgets/check.js";
import { useServers } from "../../base/http/server.js";
import { budget, cost, member } from "../../charge/payers/directory/costs.js";
import { useWorlds } from "../../support/world.js";

const { newWorld } = useWorlds();
const serve = useServers();
const daily = (user: string, amount: string, from: string, to: string) =>
  daysOf({ from: `2026-${from}`, to: `2026-${to}` } as DayRange).map((day) => cost(user, amount, day));

/** Each of the users a to e is a department of the same name. */
async function setUp(costs: object[], budgets: object[], alerts: object = {}) {
  const mock = await serve();
  const channels = { all: { type: "webhook", url: { env: "HOOK" } } };
  const world = await newWorld({}, { alerts: { forecast: false, retries: 0, channels, ...alerts } });
  await world.insert("cost_agg_day", costs);
  await world.insert(
    "user_info",
    [..."abcde"].map((name) => member(name, name)),
  );
  await world.insert("budget", budgets);
  /** What a check on that day sends. */
  const on = async (day: string, { status = 200, dryRun = false } = {}) => {
    mock.answer = () => ({ status });
    const options = { ...world.options, env: { HOOK: mock.url }, today: `2026-${day}`, dryRun };
    return (await checkBudgets(options)).deliveries
      .flatMap(({ alerts }) => alerts)
      .map((alert) => {
        const when = alert.kind === "spike" ? alert.date : alert.month;
        return `${alert.organizational_entity_value} ${when.slice(5)} ${alert.threshold_percent ?? alert.kind} ${alert.spent}`;
      });
  };
  return { world, on, spend: (...rows: object[]) => world.insert("cost_agg_day", rows) };
}

test("an overrun of a watched month is told once, however late the next check or its cost", async () => {
  const { world, on, spend } = await setUp(
    [cost("a", "900.00", "2026-01-10"), cost("a", "5.00", "2026-02-02")],
    [..."abc"].map((name) => budget(name, "100")),
    { spike: { enabled: false } },
  );
  expect(await on("02-03")).toEqual([]);
  await spend(
    cost("a", "550.00", "2026-02-26"),
    cost("b", "90.00", "2026-02-26"),
    cost("d", "500.00", "2026-02-20"),
  );
  // Neither January nor a budget that is set afterwards was watched, and 90% of an ended month is no news.
  await world.insert("budget", [budget("d", "100")]);
  expect(await on("03-04", { dryRun: true })).toEqual(["a 02 100 555.00"]);
  expect(await on("03-04")).toEqual(["a 02 100 555.00"]);
  expect(await on("04-08")).toEqual([]);
  // No check has seen the end of February yet.
  await spend(
    cost("b", "20.00", "2026-02-28"),
    cost("c", "101.00", "2026-03-15"),
    cost("c", "1.00", "2026-05-05"),
  );
  expect(await on("05-06")).toEqual(["b 02 100 110.00", "c 03 100 101.00"]);
  await spend(cost("c", "500.00", "2026-02-10"), cost("c", "500.00", "2026-04-10"));
  expect(await on("05-13")).toEqual(["c 04 100 500.00"]);
});

test("a store that only has a log of alerts counts their limits as watched", async () => {
  const { world, on, spend } = await setUp([cost("a", "80.00", "2026-02-10")], [budget("a", "100")]);
  expect(await on("02-11")).toEqual(["a 02 80 80.00"]);
  await world.execute(raw("DELETE FROM alert_watch"));
  await spend(cost("a", "30.00", "2026-02-20"));
  expect(await on("03-04")).toEqual(["a 02 100 110.00"]);
});

test("a weekly check tells the spikes of the whole week, and a first check only the latest", async () => {
  const { on, spend } = await setUp(
    [...daily("a", "10.00", "02-01", "03-01"), cost("b", "500.00", "2026-02-20")],
    [],
  );
  expect(await on("03-02")).toEqual([]);
  await spend(...daily("a", "10.00", "03-02", "03-08"), cost("c", "500.00", "2026-03-03"));
  expect([await on("03-09"), await on("03-16")]).toEqual([["c 03-03 spike 500.00"], []]);
});

test("an alert that could not be sent goes later only if it still holds, with the figures of then", async () => {
  const { world, on, spend } = await setUp(
    [
      cost("a", "1.00", "2026-02-01"),
      ...[..."abcde"].map((name) => cost(name, name < "d" ? "90.00" : "200.00")),
    ],
    [budget("a", "50"), budget("b", "50"), budget("c", "110")],
  );
  expect(await on("03-11", { status: 500 })).toHaveLength(5);
  await world.execute(
    raw(`UPDATE budget SET dbu_cost_limit = 1000 WHERE organizational_entity_value = 'a';
      UPDATE cost_agg_day SET dbu_cost = 9 WHERE user_name IN ('b@example.com', 'd@example.com')`),
  );
  await spend(cost("c", "5.00", "2026-03-20"));
  expect((await on("06-10")).sort()).toEqual(["c 03 80 95.00", "e 03-10 spike 200.00"]);
  const log = await world.rows("alert_log");
  expect(log.map((row) => `${row.organizational_entity_value} ${row.status}`).sort()).toEqual([
    "a dropped",
    "b dropped",
    "c sent",
    "d dropped",
    "e sent",
  ]);
  // A dropped alert is not spent: it goes if it comes to hold again.
  await world.execute(raw("UPDATE budget SET dbu_cost_limit = 50 WHERE dbu_cost_limit = 1000"));
  expect(await on("06-17")).toEqual(["a 03 100 90.00"]);
});

test("a forecast alert waits for a week of cost unless it is far out, and ends with its month", async () => {
  const { on, spend } = await setUp(
    [cost("a", "4.00", "2026-03-01"), cost("b", "20.00", "2026-03-01")],
    [budget("a", "100"), budget("b", "200")],
    { forecast: true },
  );
  expect(await on("03-02")).toEqual(["b 03 forecast 20.00"]);
  await spend(...daily("a", "4.00", "03-02", "03-06"));
  expect(await on("03-07")).toEqual([]);
  await spend(cost("a", "4.00", "2026-03-07"));
  expect(await on("03-08", { status: 500 })).toEqual(["a 03 forecast 28.00"]);
  // Nor does April, which has no cost yet, get one from March's days.
  expect(await on("04-05")).toEqual([]);
});

test("a quarter and a year are forecast to their ends, and told of once, whatever the month", async () => {
  const limits = [
    budget("a", null, { total_cost_limit: "700", period: "quarter" }),
    budget("a", "500", { period: " Year" }),
    budget("a", "1000"),
  ];
  const { world, on, spend } = await setUp(daily("a", "10", "01-01", "02-25"), limits, { forecast: true });
  expect(await on("02-26")).toEqual(["a 02 80 560.00", "a 02 forecast 560.00", "a 02 100 560.00"]);
  const latest = (await world.rows("budget_status")).filter((row) => row.is_latest_month === "true");
  expect(latest.map((row) => `${row.period} ${row.forecast} ${row.overrun_date}`).sort()).toEqual([
    "month 280.00 null",
    "quarter 900.00 2026-03-12",
    "year 3650.00 2026-02-20",
  ]);
  await spend(...daily("a", "10", "02-26", "03-05"));
  expect(await on("03-06")).toEqual([]);
  await spend(...daily("a", "10", "03-06", "04-02"));
  expect(await on("04-03")).toEqual(["a 03 100 900.00", "a 04 forecast 20.00"]);
  await spend(...daily("a", "1", "04-03", "06-20"));
  expect(await on("06-21")).toEqual([]);
});
