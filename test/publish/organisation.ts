// A synthetic company with a tree, a reorganisation and a principal whose work is charged by workload.
// Each amount is a power of two, so a total says exactly which rows it holds.
import { FIRST_DAY, LAST_DAY } from "../../src/base/values/day.js";
import { applyPayers } from "../../src/charge/payers/rules/apply.js";
import { withSession } from "../../src/data/session.js";
import type { Tree } from "../../src/data/store/matching/tree.js";
import { budget, cost, member } from "../charge/payers/directory/costs.js";
import type { World } from "../support/world.js";

export const [BEFORE, AFTER] = ["2026-03-02", "2026-03-09"];

const unit = (level: string, value: string, parent: string | null, more: object = {}) => ({
  ...{ level, value, parent, name: null, owner: null, account: null, from: FIRST_DAY, to: LAST_DAY },
  ...more,
});

/** The depots move from Sales to Finance on 5 March. */
export const TREE = {
  levels: ["division", "department", "cost_center"],
  units: [
    unit("division", "Commercial", null),
    unit("division", "Corporate", null),
    unit("department", "Sales", "Commercial"),
    unit("department", "Finance", "Corporate"),
    unit("cost_center", "0410", "Sales", { name: "Field sales", owner: "field.lead@example.com" }),
    unit("cost_center", "0120", "Finance", { name: "Treasury" }),
    unit("cost_center", "0150", "Sales", { name: "Depots", to: "2026-03-04" }),
    unit("cost_center", "0150", "Finance", { name: "Depots", from: "2026-03-05" }),
  ],
} as Tree;

export const MEMBERS = [
  member("ann", "0410", "cost_center"),
  member("bob", "0150", "cost_center"),
  member("cat", "Sales"),
  member("fay", "0120", "cost_center"),
];

export const RULES = [
  {
    name: "dbt by query tag",
    when: { user: "dbt@example.com" },
    charge: { cost_center: { query_tag: "payer" } },
  },
  { name: "Jobs by tag", when: { product: "JOBS" }, charge: { cost_center: { tag: "payer" } } },
];

export const plant = (world: World, tree: Tree = TREE) =>
  withSession(world.options, async (session) => {
    await session.engine.openStore("write");
    await applyPayers(session, { tree });
  });

export const limit = (level: string, value: string, amount: string, columns: object = {}) =>
  budget(value, amount, { organizational_entity_name: level, ...columns });

/**
 * For a world whose settings have RULES. Commercial pays 1 + 2 + 8 + 32 + 128 = 171, and Corporate
 * 4 + 16 + 64 + 256 = 340.
 */
export async function fillCompany(world: World): Promise<World> {
  const from = (origin_type: string, origin_id: string) => ({ origin_type, origin_id });
  const origins = [
    cost("ann", "1.00", AFTER, from("dashboard", "d1")),
    cost("bob", "2.00", BEFORE, from("application", "Editor")),
    cost("bob", "4.00", AFTER, from("application", "Editor")),
    cost("cat", "8.00", AFTER, from("application", "Editor")),
    cost("fay", "16.00", AFTER, from("dashboard", "d2")),
    cost("dbt", "96.00", AFTER, from("application", "dbt")),
  ];
  const ofWarehouse = { product: "SQL", resource_type: "warehouse", resource_id: "w1", basis: "measured" };
  const model = (amount: string, workload_id: string, payer: string, statement_count: string) => ({
    ...cost("dbt", amount, AFTER, { ...ofWarehouse, ...from("application", "dbt") }),
    ...{ workload_type: "dbt_model", workload_id, query_tags: JSON.stringify({ payer }), statement_count },
  });
  const job = (amount: string, columns: object = {}) =>
    cost("robot", amount, AFTER, {
      ...{ product: "JOBS", resource_type: "job", resource_id: "j1", basis: "identity" },
      warehouse_id: null,
      ...columns,
    });
  const run = (amount: string, payer: string) =>
    job(amount, { workload_type: "job", workload_id: "j1", tags: JSON.stringify({ env: "prod", payer }) });
  const named = (workload_type: string, workload_id: string, workload_name: string) => ({
    ...{ workload_type, workload_id, workload_name, start_date: "2026-01-01", source: "file" },
  });
  await world.insert("cost_agg_day", origins);
  await world.insert("cost_origin_day", origins);
  await world.insert("cost_resource_day", [job("384.00")]);
  await world.insert("workload_day", [
    ...origins
      .slice(0, -1)
      .map((row) => ({ ...row, ...ofWarehouse, workload_type: row.origin_type, workload_id: row.origin_id })),
    model("32.00", "orders", "0410", "3"),
    model("64.00", "ledger", "0120", "5"),
    run("128.00", "0410"),
    run("256.00", "0120"),
  ]);
  await world.insert("resource_tag", [
    job("", { tag_key: "env", tag_value: "prod" }),
    job("", { tag_key: "payer", tag_value: "0120" }),
  ]);
  await world.insert("workload_name", [
    named("dashboard", "d1", "Pipeline review"),
    named("dashboard", "d2", "Payroll"),
    named("job", "j1", "Nightly load"),
  ]);
  await world.insert("user_info", MEMBERS);
  await world.insert("budget", [
    limit("division", "Commercial", "1000"),
    limit("cost_center", "0410", "500"),
    limit("cost_center", "0120", "600"),
    limit("cost_center", "0150", "700"),
  ]);
  await plant(world);
  return world;
}
