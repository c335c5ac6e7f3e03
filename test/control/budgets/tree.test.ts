import { expect, test } from "vitest";
import { type DayRange, daysOf } from "../../../src/base/values/day.js";
import { renderBudgets } from "../../../src/cli/commands/budgets.js";
import { checkBudgets } from "../../../src/control/budgets/check.js";
import { useServers } from "../../base/http/server.js";
import { cost } from "../../charge/payers/directory/costs.js";
import { limit, MEMBERS, plant } from "../../publish/organisation.js";
import { useWorlds } from "../../support/world.js";

const { newWorld } = useWorlds();
const serve = useServers();
const SPIKE = "2026-03-10";
const CHANNELS = {
  all: undefined,
  commercial: { division: "Commercial" },
  corporate: { division: "Corporate" },
  sales: { department: "Sales" },
  field: { cost_center: "0410" },
};

/** Everyone spends 1 a day for two weeks, and then what is given. */
async function setUp(spent: Record<string, string>, budgets: object[] = []) {
  const mock = await serve();
  const channels = Object.entries(CHANNELS).map(([name, entities]) => [
    name,
    { type: "webhook", url: { env: "HOOK" }, entities },
  ]);
  const world = await newWorld({}, { alerts: { forecast: false, channels: Object.fromEntries(channels) } });
  const usual = daysOf({ from: "2026-02-24", to: "2026-03-09" } as DayRange).flatMap((day) =>
    ["ann", "bob", "cat", "fay"].map((user) => cost(user, "1.00", day)),
  );
  const spend = (more: Record<string, string>, columns = {}) =>
    world.insert(
      "cost_agg_day",
      Object.entries(more).map(([user, amount]) => cost(user, amount, SPIKE, columns)),
    );
  await world.insert("cost_agg_day", usual);
  await spend(spent);
  await world.insert("user_info", MEMBERS);
  if (budgets.length) await world.insert("budget", budgets);
  await plant(world);
  const check = () => checkBudgets({ ...world.options, env: { HOOK: `${mock.url}/hook` } });
  /** For each channel that gets any, whose alerts it gets. */
  const next = async () =>
    Object.fromEntries(
      (await check()).deliveries.map(({ channel, alerts }) => [
        channel,
        alerts.map((alert) => alert.organizational_entity_value).sort(),
      ]),
    );
  return { mock, spend, check, next };
}

test("a channel gets the budgets' alerts of all that lies under it on the alert's day, by name", async () => {
  const { mock, next, check } = await setUp({ ann: "1.00" }, [
    limit("division", "Commercial", "5"),
    limit("cost_center", "0410", "5"),
    limit("cost_center", "0150", "5"),
  ]);
  expect(await next()).toEqual({
    all: ["0150", "0410", "Commercial"],
    commercial: ["0410", "Commercial"],
    corporate: ["0150"],
    sales: ["0410"],
    field: ["0410"],
  });
  expect(JSON.parse(mock.requests.at(-1).body).alerts).toMatchObject([
    {
      title: "Field sales (cost_center 0410) has exceeded its DBU cost budget for 2026-03",
      entity_display_name: "Field sales",
      parents: { division: "Commercial", department: "Sales" },
    },
  ]);
  expect(renderBudgets(await check()).join("\n")).toMatch(/cost_center +Depots \(0150\) +DBU +9\.00/);
});

test("one spike is told once to each channel, of the narrowest unit that it names", async () => {
  const { next } = await setUp({ ann: "500.00" });
  expect(await next()).toEqual({ all: ["0410"], commercial: ["0410"], sales: ["0410"], field: ["0410"] });
  expect(await next()).toEqual({});
});

test("a unit's spike is told too where those below do not explain it", async () => {
  const { next } = await setUp({ ann: "150.00", cat: "900.00", "(unattributed)": "300.00" });
  expect(await next()).toEqual({
    all: ["(unattributed)", "0410", "Sales"],
    commercial: ["0410", "Sales"],
    sales: ["0410", "Sales"],
    field: ["0410"],
  });
});

test("a late bill does not tell the same spike again at another level", async () => {
  const { next, spend } = await setUp({ ann: "70.00", cat: "70.00" });
  expect(await next()).toEqual({ all: ["Sales"], commercial: ["Sales"], sales: ["Sales"] });
  await spend({ ann: "70.00" }, { warehouse_id: "w2" });
  expect(await next()).toEqual({ field: ["0410"] });
});
