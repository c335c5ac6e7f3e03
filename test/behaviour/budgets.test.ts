// One store, taken through the directory, the budgets and the alerts in order.
import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { parse } from "yaml";
import { identifier, raw, Sql, sql, table } from "../../src/base/sql/sql.js";
import { addDays, currentDay, type DayRange, daysOf } from "../../src/base/values/day.js";
import { importUsers } from "../../src/charge/payers/directory/import.js";
import { unassignedUsers } from "../../src/charge/payers/directory/unassigned.js";
import { checkBudgets } from "../../src/control/budgets/check.js";
import { importBudgets } from "../../src/control/budgets/import.js";
import { useServers } from "../base/http/server.js";
import { cost, member, memberships } from "../charge/payers/directory/costs.js";
import { useWorlds, type World } from "../support/world.js";

const { newWorld } = useWorlds();
const serve = useServers();
const NATIVE = parse(readFileSync(new URL("../../resources/alerts.yml", import.meta.url), "utf8")).resources
  .alerts;
let world: World;

/** Whether Databricks would fire this alert: its query's first row against its threshold. */
async function fires(key: string): Promise<boolean> {
  const { query_text, evaluation } = NATIVE[key];
  const pieces = query_text.split(/`\$\{var\.catalog\}`\.`\$\{var\.schema\}`\.(\w+)/);
  const query = new Sql(pieces.flatMap((piece, n) => (n % 2 ? table(piece) : raw(piece)).parts));
  const [row] = await world.query(
    sql`SELECT CAST(${identifier(evaluation.source.name)} AS STRING) AS figure FROM (${query}) AS result`,
  );
  expect(evaluation.comparison_operator).toBe("GREATER_THAN");
  return row
    ? Number(row.figure) > evaluation.threshold.value.double_value
    : evaluation.empty_result_state === "TRIGGERED";
}

beforeAll(async () => {
  world = await newWorld(
    {},
    {
      directory: { owners: [{ warehouse: "w1", entities: { department: "Platform" }, costs: ["idle"] }] },
      alerts: { channels: { all: { type: "webhook", url: { env: "HOOK" } } } },
    },
  );
  const steady = daysOf({ from: "2026-02-24", to: "2026-03-10" } as DayRange);
  await world.insert("cost_agg_day", [
    ...steady.map((day) => cost("steady", "10.00", day, { cloud_cost: "3.00" })),
    cost("mover", "1.00", "2026-03-09"),
    cost("mover", "2.00"),
    cost("split", "-0.05", undefined, { idle_cost: "-0.04" }),
    cost("stranger", "500.00"),
    cost("(idle)", "7.00"),
    cost("(unattributed)", "8.00"),
  ]);
  await world.insert("user_info", [member("STEADY", "Sales", "Department"), member("Mover", "Legal")]);
});

test("cost follows dated membership, splits and owners, and sums to the bill", async () => {
  const lines = [
    "mover@example.com,O'Neil,2026-03-10,",
    "split@example.com,X,,50",
    "split@example.com,Y,,50",
  ];
  await importUsers({
    ...world.options,
    file: world.file("u.csv", `Email,Department,Start Date,Percent\n${lines.join("\n")}\n`),
  });
  await world.execute(sql`DELETE FROM ${table("user_info")} WHERE user_name = 'mover@example.com'`);
  expect(await memberships(world)).toEqual([
    "mover Legal ..2026-03-09",
    "mover O'Neil 2026-03-10..2026-03-10",
    "split X 50% ..",
    "split Y 50% ..",
    "steady Sales ..",
  ]);
  const rows = (await world.rows("cost_entity_day")).filter((row) => row.billing_date === "2026-03-10");
  expect(
    rows.map((row) => [row.organizational_entity_value, row.dbu_cost, row.cloud_cost, row.idle_cost]),
  ).toEqual([
    ["(unassigned)", "500.00", null, null],
    ["(unattributed)", "8.00", null, null],
    ["O'Neil", "2.00", null, null],
    ["Platform", "7.00", null, null],
    ["Sales", "10.00", "3.00", null],
    ["X", "-0.03", null, "-0.02"],
    ["Y", "-0.02", null, "-0.02"],
  ]);
  expect((await unassignedUsers(world.options)).users).toMatchObject([
    { user_name: "stranger@example.com", dbu_cost: "500.00" },
  ]);
});

test("a cloud-only overrun fires the cloud alert alone, once, and a spike needs no budget", async () => {
  const file = world.file(
    "b.csv",
    "Department,DBU limit,Cloud limit,Start\nSales,310,25,2026-03-01\nSales,1,,2026-02-01\n",
  );
  await importBudgets({ ...world.options, file });
  const hook = await serve();
  const options = { ...world.options, env: { ...world.options.env, HOOK: hook.url } };
  expect((await checkBudgets(options)).budgets).toMatchObject([
    {
      limit_kind: "dbu",
      spent: "100.00",
      percent_used: "32.26",
      forecast: "310.00",
      overrun_date: null,
      exceeded: false,
    },
    {
      limit_kind: "cloud",
      spent: "30.00",
      percent_used: "120.00",
      forecast: "93.00",
      overrun_date: "2026-03-09",
      exceeded: true,
    },
  ]);
  expect((await checkBudgets(options)).deliveries).toEqual([]);
  expect(hook.requests.flatMap(({ body }) => JSON.parse(body).alerts)).toMatchObject([
    {
      kind: "threshold",
      limit_kind: "cloud",
      top_spenders: [{ user_name: "steady@example.com", cost: "30.00" }],
    },
    { kind: "spike", organizational_entity_value: "(unassigned)", spent: "500.00", usual_cost: "0.00" },
  ]);
  expect([await fires("dbu_budget_exceeded"), await fires("cloud_budget_exceeded")]).toEqual([false, true]);
});

test("the native alerts see a DBU overrun, and a checkpoint that is missing or old", async () => {
  await world.insert("cost_agg_day", [cost("steady", "210.01", undefined, { warehouse_id: "w2" })]);
  await world.match();
  expect([await fires("dbu_budget_exceeded"), await fires("checkpoint_stale")]).toEqual([true, true]);
  await world.insert("checkpoint", [{ last_processed_date: addDays(currentDay(), -5) }]);
  expect(await fires("checkpoint_stale")).toBe(true);
  await world.execute(sql`UPDATE ${table("checkpoint")} SET last_processed_date = last_processed_date + 4`);
  expect(await fires("checkpoint_stale")).toBe(false);
});

test("next month shows at 0 before its first cost, and an overrun since the last check is told", async () => {
  const hook = await serve();
  const env = { ...world.options.env, HOOK: hook.url };
  await world.execute(sql`DELETE FROM ${table("checkpoint")}`);
  const { budgets } = await checkBudgets({ ...world.options, env, today: "2026-04-20" });
  expect(budgets.map(({ month, spent }) => `${month} ${spent}`)).toEqual(["2026-04 0.00", "2026-04 0.00"]);
  expect(hook.requests.flatMap(({ body }) => JSON.parse(body).alerts)).toMatchObject([
    { kind: "threshold", month: "2026-03", limit_kind: "dbu", spent: "310.01" },
  ]);
});

test("a quarter's total limit counts every month and both costs, and fires its own native alert", async () => {
  const rows = "Sales,400,quarter,2026-01-01\nSales,9000,Yearly,2026-01-01\n";
  await importBudgets({
    ...world.options,
    file: world.file("b.csv", `Department,Total Limit,Period,Start\n${rows}`),
    replace: true,
  });
  // 15 days of 13.00, and 210.01 more on the last.
  expect((await checkBudgets({ ...world.options, alerts: false })).budgets).toMatchObject([
    {
      period: "quarter",
      period_end: "2026-03-31",
      limit_kind: "total",
      spent: "405.01",
      overrun_date: "2026-03-10",
    },
    { period: "year", period_end: "2026-12-31", spent: "405.01", exceeded: false },
  ]);
  expect([await fires("total_budget_exceeded"), await fires("dbu_budget_exceeded")]).toEqual([true, false]);
});
