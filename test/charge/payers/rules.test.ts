import { expect, test } from "vitest";
import { parse } from "yaml";
import { checkRules, closeMonth, importUsers, reopenMonth, restateRules, run } from "../../../src/index.js";
import { productUsage } from "../../support/account-rows.js";
import { price, statement, usage } from "../../support/rows.js";
import { useWorlds } from "../../support/world.js";
import { costBy, setTree, summed } from "./paid.js";

const { newWorld } = useWorlds();
const prices = [price({ amount: 1 })];
const LEVELS = ["department", "cost_center"];
const UNITS = [
  ...["Sales", "Finance", "Platform"].map((name) => ["department", name]),
  ...[
    ["0410", "Sales"],
    ["0420", "Sales"],
    ["0120", "Finance"],
    ["0900", "Platform"],
  ].map((unit) => ["cost_center", ...unit]),
];
const job = (name, dbu, { user = "etl", day = "2026-03-10", tags = {} } = {}) =>
  productUsage({
    product: "JOBS",
    dbu,
    ids: { job_id: `id-${name}`, job_name: name },
    by: { run_as: user },
    tags,
    start: `${day} 10:00`,
  });
const people = (world, rows) =>
  importUsers({ ...world.options, file: world.file("u.csv", `Email,Department,Cost Center\n${rows}\n`) });
const under = async (world, name, view = "cost_entity_day", ...more) =>
  summed(
    (await world.rows(view)).filter((row) => row.organizational_entity_name === name),
    ...more,
    "organizational_entity_value",
  );

async function company(rows, settings, history = []) {
  const world = await newWorld({ prices, usage: rows, history }, { scope: "account", ...settings });
  await setTree(world, LEVELS, UNITS);
  await people(world, "etl,Platform,0900\nann@example.com,Sales,0410");
  await run(world.options);
  return world;
}

test("the first rule assigns a charge, later ones only narrow it, and shares go by the units' own cost", async () => {
  const rules = [
    {
      name: "Finance's jobs",
      when: { user: "ETL", workload: "job:finance_*" },
      charge: { cost_center: "120" },
    },
    { name: "Sales' jobs", when: { user: "*", workload: ["job:sales_?"] }, charge: { department: "Sales" } },
    {
      name: "Features",
      when: { resource: "features" },
      charge: { cost_center: { split: { "0410": 60, "0120": 40 } } },
    },
    { name: "Networking", when: { product: "NETWORKING" }, charge: { cost_center: { share: "cost" } } },
  ];
  const world = await company(
    [
      ...[
        job("finance_close", 60),
        job("sales_a", 7),
        job("sales_b", 40, { user: "ann@example.com" }),
        job("features", 100),
      ],
      productUsage({ product: "NETWORKING", dbu: 10 }),
    ],
    { rules },
  );
  expect(
    await under(world, "cost_center", "cost_entity_workload_day", "rule", "narrowed_by", "parents"),
  ).toEqual({
    'Finance\'s jobs {"department":"Finance"} 0120': "60.00",
    'Sales\' jobs {"department":"Sales"} (unassigned)': "7.00",
    'Sales\' jobs (person) {"department":"Sales"} 0410': "40.00",
    'Features {"department":"Sales"} 0410': "60.00",
    'Features {"department":"Finance"} 0120': "40.00",
    'Networking {"department":"Sales"} 0410': "5.00",
    'Networking {"department":"Finance"} 0120': "5.00",
  });
  expect(await under(world, "department")).toEqual({ Sales: "112.00", Finance: "105.00" });
});

test("a value that is no unit is passed over with a doubt, and a row of user_info counts at once", async () => {
  const directory = { tags: { cost_center: { keys: ["cc"] } } };
  const rows = [
    job("a", 100, { tags: { cc: "410" } }),
    job("b", 10, { tags: { cc: "0421" } }),
    job("c", 1, { user: "new@example.com" }),
  ];
  const world = await company(rows, { directory });
  expect(await under(world, "cost_center")).toEqual({
    "0410": "100.00",
    "0900": "10.00",
    "(unassigned)": "1.00",
  });
  expect((await run(world.options)).doubts).toMatchObject([
    {
      kind: "unknown_unit",
      amount: "10.00",
      message: expect.stringMatching(/cost_center "0421".*nearest is "0420"/),
    },
  ]);
  await world.insert("user_info", [
    {
      user_name: "new@example.com",
      organizational_entity_name: "cost_center",
      organizational_entity_value: "0120",
    },
  ]);
  expect(await under(world, "department")).toEqual({ Sales: "100.00", Platform: "10.00", Finance: "1.00" });
});

test("a closed month keeps its rules, or their absence, until it is restated or reopened", async () => {
  const world = await company([job("a", 100, { day: "2026-02-10" }), job("a", 30)], {});
  await closeMonth({ ...world.options, month: "2026-02" });
  const charge = (unit) =>
    world.setSettings({ scope: "account", rules: [{ name: "All", charge: { cost_center: unit } }] });
  const stated = () => under(world, "department", "statement_line", "month", "usage_month");
  charge("0410");
  await run(world.options);
  const kept = { "2026-02 2026-02 Platform": "100.00", "2026-03 2026-03 Sales": "30.00" };
  expect(await stated()).toEqual(kept);

  const moves = [
    { entity_name: "department", from: "Platform", to: "Sales", amount: "100.00" },
    { from: "0900", to: "0410" },
  ].reverse();
  expect(await restateRules({ ...world.options, from: "2026-02", dryRun: true })).toMatchObject({
    months: ["2026-02"],
    moves,
  });
  expect(await stated()).toEqual(kept);
  await restateRules({ ...world.options, from: "2026-02" });
  expect(await stated()).toEqual({
    ...kept,
    "2026-03 2026-02 Platform": "-100.00",
    "2026-03 2026-02 Sales": "100.00",
  });

  charge("0120");
  await run(world.options);
  await reopenMonth({ ...world.options, month: "2026-02", reason: "Wrong rule" });
  await closeMonth({ ...world.options, month: "2026-02" });
  expect(await stated()).toEqual({ "2026-02 2026-02 Finance": "100.00", "2026-03 2026-03 Finance": "30.00" });
});

test("rules check says what each rule does, reads a new query tag from the sources, and writes nothing", async () => {
  const sent = (task, cc) =>
    statement({
      user: "dbt",
      task,
      execution: task,
      compilation: task,
      query_tags: { "@@dbt_model_name": "m", cc },
    });
  const world = await company([usage({ dbu: 50 }), job("a", 20), job("b", 5)], {}, [
    sent(3, "0410"),
    sent(2, "0120"),
  ]);
  const rules = [
    { name: "dbt", when: { user: "dbt" }, charge: { cost_center: { query_tag: "cc" } } },
    { name: "dbt again", when: { user: "dbt" }, charge: { cost_center: "0420" } },
    { name: "Nothing", when: { product: "APPS" }, charge: { cost_center: "0420" } },
    { name: "Tagged", when: { user: "etl" }, charge: { cost_center: { tag: "cc" } } },
    { name: "Later", from: "2027-01-01", charge: { cost_center: "0420" } },
  ];
  world.setSettings({ scope: "account", rules });
  const before = [await world.rows("payer_day"), await world.rows("payer_book")];
  const result = await checkRules(world.options);
  expect([await world.rows("payer_day"), await world.rows("payer_book")]).toEqual(before);
  expect(result.total).toBe("75.00");
  expect(
    result.rules.map((use) => `${use.name} ${use.status} ${use.amount} ${use.shadowed_by}`.trim()),
  ).toEqual([
    ...[
      "dbt used 50.00",
      "dbt again shadowed 0.00 dbt",
      "Nothing matches_nothing 0.00",
      "Tagged no_value 0.00",
    ],
    ...["Later other_days 0.00", "(person) used 25.00"],
  ]);
  expect(result.moves.filter(({ entity_name }) => entity_name === "department")).toMatchObject([
    { from: "(unassigned)", to: "Sales", amount: "30.00" },
    { from: "(unassigned)", to: "Finance", amount: "20.00" },
  ]);
  expect(result.outsiders).toMatchObject([
    { entity_value: "0410", user_name: "dbt", amount: "30.00" },
    { entity_value: "0120" },
  ]);
  expect(result.unruled).toMatchObject([
    { workload: "job:a", paid_by: "0900", amount: "20.00" },
    { workload: "job:b" },
  ]);

  // The advice works.
  world.setSettings({
    scope: "account",
    rules: [...rules, ...parse(result.unruled[0].rule.replace("UNIT", "0420"))],
  });
  await run(world.options);
  expect(await under(world, "cost_center")).toEqual({
    "0410": "30.00",
    "0120": "20.00",
    "0420": "20.00",
    "0900": "5.00",
  });
  expect((await world.cli("rules", "check")).stdout).toMatch(
    /^6 rules on 75.00 USD .*4 without effect, and nothing would move/,
  );
});

test.each([
  [
    { name: "a", charge: { cost_center: { split: { "0410": 60, "0120": 30 } } } },
    /line \d+: rules.0.charge.cost_center.split must sum to 100, but sums to 90/,
  ],
  [
    { name: "a", when: { workload: "job:finance_*" }, charge: { department: "Sales" } },
    /line \d+: rules.0 goes by .* must also name a user/,
  ],
  [{ name: "a", charge: { department: { query_tag: "dept" } } }, /must also name a user/],
  [
    { name: "a", charge: { department: "Slaes" } },
    /line \d+: rules.0.charge.department names the department "Slaes", which the tree lacks. The nearest is "Sales"/,
  ],
])("a bad rule is refused with its line, and nothing changes: %j", async (rule, message) => {
  const world = await newWorld({ prices, usage: [job("a", 1)], history: [] }, { scope: "account" });
  await setTree(world, LEVELS, UNITS);
  world.setSettings({ scope: "account", rules: [rule] });
  await expect(run(world.options)).rejects.toThrow(message);
  world.setSettings({});
  expect(await world.rows("cost_day")).toEqual([]);
});

test("an owner rule for a job that runs as somebody says so, and gives the rule that works", async () => {
  const owners = [{ resource: "id-a", entities: { department: "Finance" } }];
  const world = await newWorld(
    { prices, usage: [job("a", 100)], history: [] },
    { scope: "account", directory: { owners } },
  );
  await run(world.options);
  const [, advice] = world.warnings.find((text) => text.includes("matches nothing")).split("\n");
  world.setSettings({ scope: "account", rules: parse(advice) });
  await run(world.options);
  expect(await costBy(world, "cost_entity_day", "organizational_entity_value")).toEqual({
    Finance: "100.00",
  });
});

test("a change of tags says how much it moves in closed months", async () => {
  const mapped = (entity) => ({
    scope: "account",
    directory: { tags: { department: { keys: ["cc"], values: { "0150": entity } } } },
  });
  const tags = { cc: "0150" };
  const world = await newWorld(
    { prices, usage: [job("a", 100, { day: "2026-02-10", tags }), job("a", 30, { tags })], history: [] },
    mapped("Operations"),
  );
  await run(world.options);
  await closeMonth({ ...world.options, month: "2026-02" });
  world.setSettings(mapped("Finance"));
  await run(world.options);
  expect(world.warnings.join()).toMatch(
    /moves 100.00 USD under department in closed months.*from: 2026-03-01/,
  );
});
