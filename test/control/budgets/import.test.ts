import { expect, test } from "vitest";
import { InputError } from "../../../src/base/errors.js";
import { importBudgets } from "../../../src/control/budgets/import.js";
import { numberCell, withFormats, workbook } from "../../base/files/workbook.js";
import { budget, cost, member } from "../../charge/payers/directory/costs.js";
import { useWorlds, type World } from "../../support/world.js";

const { newWorld } = useWorlds();
const HEADER = "Department,DBU limit,Cloud limit,Currency,Start,End\n";

async function salesWorld(settings = {}) {
  const world = await newWorld({}, settings);
  await world.insert("cost_agg_day", [cost("a", "1.00")]);
  await world.insert("user_info", [member("a", "Sales")]);
  return world;
}

const load = (world: World, rows: string, options = {}) =>
  importBudgets({ ...world.options, file: world.file("budgets.csv", `${HEADER}${rows}\n`), ...options });

test("budgets are upserted by key, whatever the letter case of a row written with SQL", async () => {
  const world = await salesWorld();
  await world.insert("budget", [
    budget("Sales", "5", { organizational_entity_name: "Department" }),
    budget("(idle)", "7"),
  ]);
  const rows = 'Sales,"$1,200.50",,,2026-01-01,\nSales,,0,usd,2026-04-01,';
  expect(await load(world, rows)).toMatchObject({ added: 1, updated: 1, unchanged: 0 });
  expect(await load(world, rows)).toMatchObject({ added: 0, updated: 0, unchanged: 2 });
  expect(await world.rows("budget")).toMatchObject([
    budget("(idle)", "7.00"),
    budget("Sales", null, { cloud_cost_limit: "0.00", effective_start_date: "2026-04-01" }),
    budget("Sales", "1200.50", { cloud_cost_limit: null }),
  ]);
  expect(await load(world, rows, { replace: true })).toMatchObject({ removed: 1 });
  expect([(await world.rows("budget")).length, world.warnings]).toEqual([2, []]);
});

test("a bad row is named, and nothing is imported", async () => {
  const world = await salesWorld();
  await load(world, "Sales,10,,,2025-01-01,2025-12-31");
  const cases: [string, RegExp][] = [
    ["Sales,-1,,,2026-01-01,", /line 3, column "DBU limit": "-1" is negative/],
    ["Sales,1,,EUR,2026-01-01,", /line 3: the budget is in EUR, but the costs are in USD/],
    ["Sales,€1,,,2026-01-01,", /line 3: a limit is marked "€"/],
    ["Sales,0.125,,,2026-01-01,", /more than two decimals/],
    ["Sales,,,,2026-01-01,", /line 3: both limits are empty/],
    [",1,,,2026-01-01,", /line 3, column "Department" is empty/],
    ["Sales,1,,,2026-02-01,2026-01-31", /before the start date/],
    ["Sales,1,,,2025-12-31,", /line 3: .* overlaps the one from 2025-01-01 to 2025-12-31 \(already stored\)/],
    ["Sales,1,,,2024-01-01,2025-01-01", /line 3: .* overlaps .*already stored/],
    ["Ops,2,,,2026-01-01,", /line 3: .* overlaps the one from 2026-01-01 \(.*line 2\)/],
  ];
  for (const [row, message] of cases) {
    const error = await load(world, `Ops,1,,,2026-01-01,\n${row}`).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  }
  expect(await world.rows("budget")).toHaveLength(1);
});

test("unknown values, entity names and columns get a warning with the nearest name", async () => {
  const world = await salesWorld();
  const rows = [
    ["Entity Name", "Entity Value", "DBU Cost Limit", "Clowd Limit"],
    ["department", "Slaes", numberCell("333.333333333"), 5],
    ["departement", "Sales", 1, 5],
  ];
  await importBudgets({ ...world.options, file: world.file("b.xlsx", workbook({ Budgets: rows })) });
  expect(world.warnings).toEqual([
    expect.stringContaining('"Clowd Limit" is not a column of a budget'),
    expect.stringContaining('row 2: the directory has no department "Slaes". The nearest is "Sales".'),
    expect.stringContaining(
      'row 3: the directory has no entity name "departement". The nearest is "department".',
    ),
  ]);
  expect((await world.rows("budget"))[1].dbu_cost_limit).toBe("333.33");
});

test("the file defaults to the settings, and without one only --if-configured succeeds", async () => {
  const world = await newWorld();
  expect((await world.cli("budgets", "import", "--if-configured")).code).toBe(0);
  await expect(importBudgets(world.options)).rejects.toThrow("set budgets.file");
  world.setSettings({ budgets: { file: "b.yml" } });
  await expect(importBudgets({ ...world.options, ifConfigured: true })).rejects.toThrow("b.yml");
  world.file("b.yml", "- department: Sales\n  dbu_cost_limit: 10\n");
  expect(await importBudgets(world.options)).toMatchObject({ added: 1 });
});

test("a currency in a format or header is checked, and one in a title is warned of", async () => {
  const world = await newWorld();
  const bring = (content) => importBudgets({ ...world.options, file: world.file("plan", content) });
  const pounds = workbook(
    {
      A: [
        ["Team", "DBU Limit"],
        ["Lab", numberCell("70", 1)],
      ],
    },
    withFormats("[$£-809]#,##0"),
  );
  await bring(pounds);
  expect(await world.rows("budget")).toMatchObject([{ currency_code: "GBP" }]);
  await world.insert("cost_agg_day", [cost("a", "1.00")]);
  for (const content of [pounds, "Team,DBU Limit (GBP)\nLab,70\n", "Team,Cloud limit £\nLab,70\n"])
    await expect(bring(content)).rejects.toThrow(/ 2: a limit is marked "(£|GBP)", but the currency is USD/);
  await bring("DBU plan in USD\nUp to 50,000 rows\nAmounts in EUR\n($000s)\nTeam,DBU Limit\nLab,70\n");
  expect(world.warnings.flatMap((text) => /the title says "(.*)"/.exec(text)?.[1] ?? [])).toEqual([
    "Amounts in EUR",
    "($000s)",
  ]);
});

test("the command says what it read, and takes the options that its refusals advise", async () => {
  const world = await newWorld();
  const rows = [
    ["Team", "Project", "DBU Limit", "From"],
    ["Lab", "Moon", 70, "2/3/2026"],
    ["Total", null, 70],
  ];
  const file = world.file("plan.xlsx", workbook({ Plan: rows }));
  const { stdout } = await world.cli("budgets", "import", file, "--entity", "Team", "--date-order", "mdy");
  expect(stdout.split("\n").slice(1, -1)).toEqual([
    "  Worksheet: Plan",
    "  Columns used: Team, DBU Limit, From",
    "  Columns ignored: Project",
    "  Totals left out: row 3",
  ]);
  expect(await world.rows("budget")).toMatchObject([{ effective_start_date: "2026-02-03" }]);
});
