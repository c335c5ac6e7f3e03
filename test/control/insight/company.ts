// A small company at a price of 1, whose every figure can be worked out by hand.
import { applyPayers } from "../../../src/charge/payers/rules/apply.js";
import { withSession } from "../../../src/data/session.js";
import { openStore } from "../../../src/data/store/open.js";
import { importUsers, run } from "../../../src/index.js";
import { jobInfo, productUsage, workspaceInfo } from "../../support/account-rows.js";
import { price, statement, usage, warehouseInfo } from "../../support/rows.js";

export const DBT = "0a1b2c3d-0000-4000-8000-000000000001";
export const ANN = "ann@example.com";

const unit = (level, value, parent, more = {}) => ({
  ...{ level, value, parent, name: null, owner: null, account: null, from: "2000-01-01", to: "9999-12-31" },
  ...more,
});

/** The depots go from Logistics to Finance on 10 March. */
export const TREE = {
  levels: ["division", "department", "cost_center"],
  units: [
    unit("division", "Commercial", null),
    unit("division", "Corporate", null),
    unit("department", "Sales", "Commercial"),
    unit("department", "Logistics", "Commercial"),
    unit("department", "Finance", "Corporate"),
    unit("cost_center", "0410", "Sales", { name: "Field sales" }),
    unit("cost_center", "0120", "Finance"),
    unit("cost_center", "0150", "Logistics", { name: "Depots", to: "2026-03-09" }),
    unit("cost_center", "0150", "Finance", { name: "Depots", from: "2026-03-10" }),
  ],
};

export const SETTINGS = {
  scope: "account",
  rules: [
    { name: "dbt by tag", when: { user: DBT }, charge: { cost_center: { query_tag: "cost_center" } } },
    { name: "Orders", when: { user: DBT, workload: "dbt_model:orders" }, charge: { project: "Shop" } },
    {
      name: "Nightly load",
      when: { resource: "11" },
      charge: {
        cost_center: { split: { "0410": 50, "0150": 50 } },
        project: { split: { Shop: 30, Books: 70 } },
        region: { split: { North: 45, South: 55 } },
      },
    },
    { name: "Second load", when: { resource: "12" }, charge: { department: "Finance" } },
  ],
};

const job = (id: string, dbu: string, day: string, tags = {}) =>
  productUsage({
    product: "JOBS",
    dbu,
    ids: { job_id: id },
    by: { run_as: "etl" },
    start: `${day} 10:00`,
    tags,
  });
const model = (name: string, cost_center: string) =>
  statement({ user: DBT, query_tags: { "@@dbt_model_name": name, cost_center, secret: "x" } });

/**
 * March comes to 130.02: the warehouse 100 for four equal statements, job 11 10.02 on the 9th and 10.00 on the 10th,
 * its namesake 12 costs 7, and networking 3. February has 4 for job 11, under an older name.
 */
const SOURCES = {
  prices: [price({ amount: "1" })],
  usage: [
    usage({ dbu: "100" }),
    job("11", "4", "2026-02-20"),
    job("11", "10.02", "2026-03-09", { "Cost-Owner": "=Data" }),
    job("11", "10", "2026-03-10", { cost_owner: "=data" }),
    job("12", "7", "2026-03-10", { CostOwner: "Web" }),
    productUsage({ product: "NETWORKING", dbu: "3" }),
  ],
  history: [
    model("orders", "0410"),
    model("orders", "0410"),
    model("ledger", "0120"),
    statement({ user: ANN }),
  ],
  warehouses: [warehouseInfo({ name: "Finance" })],
  jobs: [
    jobInfo({ job: "11", name: "old load" }),
    jobInfo({ job: "11", name: "nightly", changed: "2026-03-01" }),
    jobInfo({ job: "12", name: "nightly" }),
  ],
  workspaces: [workspaceInfo()],
};

export async function company(newWorld) {
  const world = await newWorld(SOURCES, SETTINGS);
  await withSession(world.options, async (session) => {
    await openStore(session.engine, "write");
    await applyPayers(session, { tree: TREE });
  });
  const users = `user_name,display_name,cost_center\n${ANN},Ann Sample,0410\n${DBT},dbt-prod,0120\n`;
  await importUsers({ ...world.options, file: world.file("users.csv", users) });
  await run(world.options);
  return world;
}
