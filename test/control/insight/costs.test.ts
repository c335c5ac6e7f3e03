import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { sum } from "../../../src/base/values/money.js";
import { closeMonth, costs, explain, importUsers, run } from "../../../src/index.js";
import { setTree } from "../../charge/payers/paid.js";
import { price, statement, usage } from "../../support/rows.js";
import { useWorlds, type World } from "../../support/world.js";
import { ANN, company, DBT, SETTINGS } from "./company.js";

const { newWorld } = useWorlds();
let world: World;
beforeAll(async () => {
  world = await company(newWorld);
  rmSync(join(world.folder, "exports"), { recursive: true });
});

const ask = (options: object) => costs({ ...world.options, month: "2026-03", ...options });
const cells = (rows, by: readonly string[]) =>
  Object.fromEntries(rows.map((row) => [by.map((name) => row[name]).join(" / "), row.cost]));
async function table(by: string, ...where: string[]) {
  const result = await ask({ by, where });
  expect(sum(result.rows.map(({ cost }) => cost)).toFixed(2)).toBe(result.total);
  return cells(result.rows, result.by);
}

describe("costs", () => {
  test("each dimension divides the bill by names", async () => {
    expect(await table("workload")).toEqual({
      "dbt_model:orders": "50.00",
      "dbt_model:ledger": "25.00",
      "application:Databricks SQL Editor": "25.00",
      "job:nightly <11>": "20.02",
      "job:nightly <12>": "7.00",
      "product:NETWORKING": "3.00",
    });
    expect(await table("user, workspace")).toEqual({
      "dbt-prod / Production": "75.00",
      "etl / Production": "27.02",
      [`${ANN} / Production`]: "25.00",
      "(unattributed) / Production": "3.00",
    });
    expect(await table("rule")).toEqual({
      "dbt by tag": "75.00",
      "(person)": "25.00",
      "Nightly load": "20.02",
      "Second load": "7.00",
      "(none)": "3.00",
    });
    expect(await table("tag:COSTOWNER,query_tag:Cost-Center")).toEqual({
      "(none) / 0410": "50.00",
      "(none) / (none)": "28.00",
      "(none) / 0120": "25.00",
      "=data / (none)": "20.02",
      "Web / (none)": "7.00",
    });
    const { rows } = await ask({
      by: ["quarter,month", "week", "day"],
      month: undefined,
      from: "2026-01-01",
    });
    expect(Object.entries(cells(rows, ["quarter", "month", "week", "day"]))).toEqual([
      ["2026-Q1 / 2026-02 / 2026-02-16 / 2026-02-20", "4.00"],
      ["2026-Q1 / 2026-03 / 2026-03-09 / 2026-03-09", "10.02"],
      ["2026-Q1 / 2026-03 / 2026-03-09 / 2026-03-10", "120.00"],
    ]);
  });

  test("levels of the tree nest, through a move and for a charge that names only a department", async () => {
    expect(await table("division,department,Cost Center")).toEqual({
      "Commercial / Sales / 0410": "85.01",
      "Commercial / Logistics / 0150": "5.01",
      "Corporate / Finance / 0150": "5.00",
      "Corporate / Finance / 0120": "25.00",
      "Corporate / Finance / (unassigned)": "7.00",
      "(unattributed) / (unattributed) / (unattributed)": "3.00",
    });
    expect(await table("cost_center", "division=corporate", "division=(unattributed)")).toEqual({
      "0120": "25.00",
      "0150": "5.00",
      "(unassigned)": "7.00",
      "(unattributed)": "3.00",
    });
    expect(await table("department", "cost_center=Depots")).toEqual({ Logistics: "5.01", Finance: "5.00" });
  });

  test("names that stand alone meet on the workload, and add up every way where all split a row", async () => {
    // dbt's row is divided by both names, but all of the Shop's part is Sales'.
    expect(await table("department,project", "user=dbt-prod")).toEqual({
      "Sales / Shop": "50.00",
      "Finance / (unassigned)": "25.00",
    });
    const { rows, total } = await ask({ by: "region,department,project" });
    expect(total).toBe("130.02");
    for (const name of ["region", "department", "project"]) {
      for (const [value, cost] of Object.entries(await table(name)))
        expect(sum(rows.filter((row) => row[name] === value).map((row) => row.cost)).toFixed(2)).toBe(cost);
    }
    // 10.02 x 50% x 70% x 55% is 1.92885.
    expect(["1.92", "1.93"]).toContain(
      cells(rows, ["region", "department", "project"])["South / Logistics / Books"],
    );
    const both = await table("department,project", "resource=job:11");
    expect((await table("project", "department=Logistics")).Books).toBe(both["Logistics / Books"]);
  });

  test.each([
    [["workload=job:nightly"], "27.02"],
    [["workload=job:nightly <12>"], "7.00"],
    [["workload=JOB:OLD LOAD"], "20.02"],
    [["workload=dbt_model:*", "cost_center=410"], "50.00"],
    [["resource=w1", `user=Ann Sample <${ANN}>`, `user=${DBT}`], "100.00"],
    [["product=jobs", "tag:cost_owner==DATA", "day=2026-03-09"], "10.02"],
    [["tag:cost_owner=(none)", "rule=(none)", "workspace=production"], "3.00"],
    [["department=Logistics", "day=2026-03-10"], "0.00"],
  ])("--where %j is %s", async (where, total) => {
    expect((await ask({ where })).total).toBe(total);
  });

  test.each([
    [{ by: "departmnet" }, 'no dimension "departmnet". The nearest is "department"'],
    [{ where: "department=Slaes" }, 'no department "Slaes". The nearest is "Sales"'],
    [{ where: "workload=job:nightyl" }, 'The nearest is "job:nightly"'],
    [{ where: "user=x' OR '1'='1" }, "the store has no user"],
    [{ by: "tag:costownr" }, /no stored cost has the tag "costownr". The nearest that is stored is "Cost/],
    [{ by: "query_tag:secret" }, 'add "secret" to the list workloads.query_tags'],
    [{ where: "query_tag:secret=x" }, 'the query tag "secret" is not stored'],
    [{ where: "Sales" }, "is not DIMENSION=VALUE"],
    [{ where: "month=2026-02" }, "names no day of the period"],
    [{ from: "2026-03-01" }, "Give either --month"],
    [{ top: 0 }, "--top must be"],
    [{ by: "week", compare: true }, "--compare cannot go with --by week"],
  ])("%j is refused", async (options, message) => {
    await expect(ask(options)).rejects.toThrow(message);
  });

  test("--compare follows a renamed job, and --top keeps the total", async () => {
    const result = await ask({ by: "resource", where: "product=JOBS", top: 1, compare: true });
    expect(result).toMatchObject({
      previous: { from: "2026-02-01", to: "2026-02-28" },
      rows: [
        {
          resource: "nightly <11>",
          resource_id: "11",
          cost: "20.02",
          previous_cost: "4.00",
          change: "16.02",
        },
        { resource: "(other)", resource_id: null, cost: "7.00", previous_cost: "0.00", change: "7.00" },
      ],
      totals: [{ cost: "27.02", change: "23.02" }],
      other_rows: 1,
    });
    expect(await costs(world.options)).toMatchObject({
      from: "2026-02-09",
      to: "2026-03-10",
      total: "134.02",
    });
    expect((await costs({ ...world.options, where: "month=2026-02" })).total).toBe("4.00");
  });

  test("it prints the answer first, and writes files in which text stays text", async () => {
    const { stdout } = await world.cli("costs", "--by", "cost_center", "--where", "department=Sales");
    expect(stdout).toMatch(/^2026-02-09 to 2026-03-10, department Sales: 87.01 USD\n/);
    expect(stdout).toMatch(/\nField sales <0410> +87.01 +100.0%\n/);
    await world.cli("costs", "--by", "tag:costowner", "--where", "day=2026-03-09", "--out", "costs.csv");
    expect(readFileSync(join(world.folder, "costs.csv"), "utf8")).toBe(
      "tag:costowner,cost,currency_code\n'=Data,10.02,USD\n",
    );
  });

  test("rules that are not applied yet bring a warning, and change no figure", async () => {
    const warnings: string[] = [];
    const onWarning = (text: string) => warnings.push(text);
    await ask({ onWarning });
    expect(warnings).toEqual([]);
    world.setSettings({ ...SETTINGS, rules: [] });
    const { total } = await ask({ where: "department=Sales", onWarning });
    world.setSettings(SETTINGS);
    expect([total, warnings]).toEqual(["85.01", [expect.stringContaining("differ from the stored ones")]]);
  });

  test("a month that was closed before the tree came keeps its own units", async () => {
    const starts = ["2026-02-10 10:00", "2026-03-10 10:00"];
    const early = await newWorld({
      prices: [price({ amount: "1" })],
      usage: starts.map((start, n) => usage({ dbu: `${n + 1}`, start })),
      history: starts.map((start) => statement({ user: ANN, start })),
    });
    const file = early.file("users.csv", `user_name,department,cost_center\n${ANN},Trade,0410\n`);
    await importUsers({ ...early.options, file });
    await run(early.options);
    await closeMonth({ ...early.options, month: "2026-02" });
    await setTree(
      early,
      ["department", "cost_center"],
      [
        ["department", "Sales"],
        ["cost_center", "0410", "Sales"],
      ],
    );
    const { rows } = await costs({ ...early.options, by: "department", where: "cost_center=0410" });
    expect(cells(rows, ["department"])).toEqual({ Trade: "1.00", Sales: "2.00" });
  });

  test("currencies are never added, and doubts and days not computed are shown", async () => {
    const adopted = await newWorld();
    const row = {
      billing_date: "2026-03-10",
      account_id: "a",
      workspace_id: "1",
      warehouse_id: "w",
      dbu: "1",
    };
    await adopted.insert("cost_agg_day", [
      { ...row, user_name: "Ann", dbu_cost: "1.50", cloud_cost: "0.25", currency_code: "USD" },
      { ...row, user_name: "ann", dbu_cost: "2", currency_code: "USD", warehouse_id: "x" },
      { ...row, user_name: "ann", dbu_cost: "5", currency_code: "EUR", warehouse_id: "y" },
    ]);
    await adopted.insert("doubt", [
      { kind: "gap", first_day: "2026-03-02", last_day: "2026-03-02", message: "Gap." },
    ]);
    expect(
      await costs({ ...adopted.options, by: "department,workload", where: "user=ann", top: 2 }),
    ).toMatchObject({
      total: null,
      totals: [
        { currency_code: "EUR", cost: "5.00" },
        { currency_code: "USD", cost: "3.75" },
      ],
      rows: [{ cost: "5.00" }, { cost: "2.00" }, { cost: "1.75" }],
      not_computed: [{ from: "2026-02-09" }],
      doubts: [{ message: "Gap." }],
    });
  });
});

describe("explain", () => {
  const about = (subject: string) => explain({ ...world.options, month: "2026-03", subject });

  test("a unit gets the rule behind each part, what it was for and who ran it", async () => {
    const { totals, payers, workloads, run_by } = await about("Sales");
    expect(totals).toEqual([{ cost: "85.01", currency_code: "USD" }]);
    expect(payers.map(({ rows }) => cells(rows, ["cost_center", "rule"]))).toEqual([
      { "0410 / dbt by tag": "50.00", "0410 / (person)": "25.00", "0410 / Nightly load": "10.01" },
    ]);
    expect(payers[0].rules[0].meaning).toBe(
      `charges the cost_center in the query tag cost_center when user is ${DBT}`,
    );
    expect(workloads.map(({ workload }) => workload)).toEqual([
      "dbt_model:orders",
      "application:Databricks SQL Editor",
      "job:nightly",
    ]);
    expect(cells(run_by, ["user"])).toEqual({ "dbt-prod": "50.00", [ANN]: "25.00", etl: "10.01" });
  });

  test("anything else gets its payers under the tree and under each other name", async () => {
    const { payers } = await about("dbt-prod");
    expect(payers.map(({ by, rows }) => cells(rows, [...by, "rule"]))).toEqual([
      {
        "Commercial / Sales / 0410 / dbt by tag": "50.00",
        "Corporate / Finance / 0120 / dbt by tag": "25.00",
      },
      { "Shop / Orders": "50.00", "(unassigned) / (none)": "25.00" },
      { "(unassigned) / (none)": "75.00" },
    ]);
  });

  test.each([
    ["Field sales <0410>", "cost_center", "85.01"],
    ["Ann Sample", "user", "25.00"],
    ["orders", "workload", "50.00"],
    ["job:11", "workload", "20.02"],
    ["old load", "workload", "20.02"],
    ["Finance (w1)", "resource", "100.00"],
    ["NETWORKING", "product", "3.00"],
  ])("%s is a %s that cost %s", async (name, dimension, cost) => {
    expect(await about(name)).toMatchObject({ subject: { dimension }, totals: [{ cost }] });
  });

  test("an ambiguous name gets choices that work, and an unknown one the nearest", async () => {
    const chosen = async (name: string) => {
      const message = await about(name).then(String, (error) => error.message);
      const totals = [];
      for (const [, choice] of message.matchAll(/^ {2}"(.*)"/gm))
        totals.push((await about(choice)).totals[0].cost);
      return totals;
    };
    expect(await chosen("Finance")).toEqual(["37.00", "100.00"]);
    expect(await chosen("job:nightly")).toEqual(["20.02", "7.00"]);
    await expect(about("Feild sales")).rejects.toThrow('The nearest name is "Field sales"');
    await expect(about("departmen=Sales")).rejects.toThrow('The nearest is "department"');
  });
});
