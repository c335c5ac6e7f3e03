import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { parse } from "yaml";
import { literal, sql, table } from "../../../src/base/sql/sql.js";
import { dashboardJson } from "../../../src/publish/dashboard/dashboard.js";
import { doubt } from "../../control/finance/doubts.js";
import { useWorlds, type World } from "../../support/world.js";
import { ANN, adopted, CAT, SOURCES, settle } from "../report/account.js";
import { DASHBOARD, viewing, WIDGETS } from "./viewer.js";

const { newWorld } = useWorlds();

/** Every value of this key, however deep. */
function valuesOf(key: string, held: unknown): string[] {
  if (typeof held !== "object" || held === null) return [];
  return Object.entries(held).flatMap(([name, inner]) => (name === key ? [inner] : valuesOf(key, inner)));
}

describe("the dashboard's file", () => {
  it("is current: npm run dashboard writes it", () => {
    expect(DASHBOARD).toEqual(JSON.parse(dashboardJson()));
  });

  it("draws only fields that its widgets query, under names that Databricks takes", () => {
    expect(new Set(WIDGETS.map(({ name }) => name)).size).toBe(WIDGETS.length);
    for (const { name, queries = [], spec } of WIDGETS) {
      expect(name).toMatch(/^[\w-]{1,60}$/);
      const fields = queries.flatMap(({ query }) => query.fields ?? []).map((field) => field.name);
      expect(valuesOf("fieldName", spec).sort(), name).toEqual(fields.sort());
    }
  });

  it("has a filter for every parameter of every dataset", () => {
    const declared = DASHBOARD.datasets.flatMap(({ name, parameters }) =>
      parameters.map(({ keyword }) => `${name} ${keyword}`),
    );
    const set = WIDGETS.flatMap(({ queries = [] }) => queries).flatMap(({ query }) =>
      (query.parameters ?? []).map(({ keyword }) => `${query.datasetName} ${keyword}`),
    );
    expect(set.sort()).toEqual(declared.sort());
  });

  it("is deployed with the viewer's own rights, on the schema that a variable names", () => {
    const read = (path: string) => parse(readFileSync(new URL(`../../../${path}`, import.meta.url), "utf8"));
    const { chargeback } = read("resources/dashboard.yml").resources.dashboards;
    expect(chargeback).toMatchObject({ file_path: "chargeback.lvdash.json", embed_credentials: false });
    const used = JSON.stringify(chargeback).match(/(?<=var\.)\w+/g);
    expect(used).toContain("dashboard_schema");
    expect(Object.keys(read("databricks.yml").variables)).toEqual(expect.arrayContaining(used));
  });
});

describe("the dashboard's figures", () => {
  let world: World;
  beforeAll(async () => {
    world = await settle(await newWorld(SOURCES));
  });

  it("add up to the bill under any entity name, known or not", () =>
    viewing(world, async ({ row, costBy }) => {
      const whole = {
        cost: "506.03",
        users: "4",
        idle_cost: "30.00",
        unattributed_cost: "7.00",
        change: null,
      };
      for (const group_by of ["(automatic)", "cost_center", "no_such_name"])
        expect(await row("summary", Object.keys(whole), { group_by })).toEqual(whole);
      expect(await costBy("costs", "entity")).toEqual({
        Sales: "289.51",
        Research: "209.52",
        "(unattributed)": "7.00",
      });
      expect(await costBy("parts", "part")).toEqual({
        "In use": "460.03",
        Idle: "30.00",
        "Use not observed": "7.00",
        "Cloud provider": "9.00",
      });
      expect(await row("health", ["entity_name", "currency", "through_date", "matches_bill"])).toEqual({
        entity_name: "department",
        currency: "USD",
        through_date: "2026-03-09",
        matches_bill: "Yes",
      });
    }));

  it.each([
    [{ entity: ["Research"], user_name: [CAT] }, "49.52"],
    [{ user_name: [ANN, CAT] }, "289.03"],
    [{ account_id: ["account-2"] }, "60.00"],
    [{ workspace_id: ["1234567890123456"] }, "446.03"],
    [{ cloud: ["AZURE"] }, "60.00"],
    [{ warehouse: ["Shared (w1)", "w3"] }, "446.03"],
    [{ "period.min": "2026-03-02", "period.max": "2026-03-02" }, "99.03"],
  ])("follow the filter %j", (chosen, cost) =>
    viewing(world, async ({ row }) => expect(await row("summary", ["cost"], chosen)).toEqual({ cost })),
  );

  it("follow the filters in the charts too", () =>
    viewing(world, async ({ costBy }) => {
      for (const dataset of ["costs", "parts", "origins"])
        expect(
          await costBy(dataset, "'all'", { "period.min": "2026-03-01", entity: ["Sales"] }),
          dataset,
        ).toEqual({ all: "149.51" });
    }));

  it("compare other periods with as many days before, up to the last stored day", () =>
    viewing(world, async ({ row }) => {
      const fromThird = { "period.min": "2026-03-03", "period.max": "2026-04-30" };
      expect(await row("summary", ["cost", "cost_before"], fromThird)).toEqual({
        cost: "267.00",
        cost_before: "99.03",
      });
    }));

  it("show a reader of a secured schema their own cost, and the bill as unknown", () => {
    const own = (name: string) => [
      name,
      sql`(SELECT * FROM ${table(name)} WHERE user_name = ${literal(ANN)})`,
    ];
    const none = (name: string) => [name, sql`(SELECT * FROM ${table(name)} WHERE false)`];
    const secured = Object.fromEntries([
      ...["cost_agg_day", "cost_entity_user_day", "cost_entity_workload_day"].map(own),
      ...["warehouse_day", "budget_status", "checkpoint"].map(none),
    ]);
    return viewing(
      world,
      async ({ row, costBy, select }) => {
        expect(await costBy("parts", "warehouse")).toEqual({ w1: "223.01" });
        expect(await row("health", ["matches_bill"])).toEqual({ matches_bill: "Unknown" });
        expect(await select("budgets", { entity: "entity" })).toEqual([]);
      },
      secured,
    );
  });

  it("match the bill without reserve only in a period that has no doubt", async () => {
    await world.insert("doubt", [doubt("kept", "2026-02-10", "2026-02-11", { resource_id: "w1" })]);
    await viewing(world, async ({ row, select }) => {
      const health = (from: string) => row("health", ["matches_bill", "doubts"], { "period.min": from });
      const listed = (from: string) => select("doubts", { warehouse: "warehouse" }, { "period.min": from });
      expect(await health("2026-02-11")).toEqual({
        matches_bill: "Yes, with doubts",
        doubts: "1, listed below",
      });
      expect(await listed("2026-02-11")).toEqual([{ warehouse: "Shared (w1)" }]);
      expect(await health("2026-02-12")).toEqual({ matches_bill: "Yes", doubts: "None" });
      expect(await listed("2026-02-12")).toEqual([]);
    });
  });

  it("keep currencies apart, leave unknown cost unknown, and notice a lost cent", async () => {
    await world.insert("cost_agg_day", [
      adopted({ currency_code: "EUR", dbu_cost: "11.11" }),
      adopted({ warehouse_id: "unpriced" }),
    ]);
    await world.execute(sql`UPDATE ${table("warehouse_day")} SET dbu_cost = 7.01 WHERE warehouse_id = 'w3'`);
    await viewing(world, async ({ row }) => {
      expect(await row("summary", ["cost"])).toEqual({ cost: "506.03" });
      expect(await row("summary", ["cost"], { currency: "EUR" })).toEqual({ cost: "11.11" });
      expect(await row("summary", ["cost"], { warehouse: ["unpriced"] })).toEqual({ cost: null });
      expect(await row("health", ["matches_bill", "missing_prices"])).toEqual({
        matches_bill: "No",
        missing_prices: expect.stringContaining("no price"),
      });
    });
  });
});
