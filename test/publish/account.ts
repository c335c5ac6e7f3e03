// A synthetic whole bill of 1,027.01, written straight into the store.
import { applyDirectorySettings } from "../../src/charge/payers/directory/upkeep.js";
import { withSession } from "../../src/data/session.js";
import { openStore } from "../../src/data/store/open.js";
import { cost, member } from "../charge/payers/directory/costs.js";
import { DAY } from "../support/rows.js";
import type { World } from "../support/world.js";

export const DIRECTORY = {
  tags: { Department: { keys: ["Cost-Team", "dept"], values: { eng: "Engineering" } } },
  owners: [{ product: "networking", entities: { department: "Platform" } }],
};
export const NOTEBOOK = "/Users/ann@example.com/pay review";
const PLACE = { billing_date: DAY, account_id: "account-1", workspace_id: "1" };

/** `resource` is "PRODUCT type id". */
export function charge(resource: string, user: string, basis: string, amount: string | null, columns = {}) {
  const [product, resource_type, resource_id] = resource.split(" ");
  const named = { product, resource_type, resource_id, resource_name: `Name of ${resource_id}` };
  return cost(user, amount, DAY, { ...named, basis, ...columns });
}

function tag(resource: string, tag_key: string, tag_value: string) {
  const [resource_type, resource_id] = resource.split(" ");
  return { ...PLACE, resource_type, resource_id, tag_key, tag_value };
}

const bill = (product: string, dbu: string, dbu_cost: string, columns = {}) =>
  cost("", dbu, DAY, { product, dbu_cost, ...columns });

const line = (
  product: string,
  sku_name: string,
  usage_unit: string,
  quantity: string,
  price: string,
  dbu_cost: string,
) => ({ ...PLACE, product, sku_name, usage_unit, quantity, price, dbu_cost, discount_percent: "0" });

export const applySettings = (world: World) =>
  withSession(world.options, async (session) => {
    await openStore(session.engine, "write");
    await applyDirectorySettings(session);
  });

/** Ann is in Sales, Eve is split 60 to 40 between Sales and Ops, and Bob is in no department. */
export async function fillAccount(world: World): Promise<World> {
  await applySettings(world);
  await world.insert("cost_agg_day", [
    cost("ann", "1.00"),
    cost("bob", "2.00"),
    cost("(unattributed)", "4.00"),
  ]);
  await world.insert("warehouse_day", [cost("", "7.00", DAY, { warehouse_name: "Shared" })]);
  await world.insert("cost_resource_day", [
    charge("ALL_PURPOSE cluster c1", "eve", "measured", "10.01", { idle_cost: "5.00", cloud_cost: "10.00" }),
    charge("ALL_PURPOSE cluster c1", "bob", "measured", "20.00", { idle_cost: "0.00" }),
    charge("JOBS job j1", "eve", "identity", "40.00"),
    charge("JOBS job j2", "eve", "owner", "80.00"),
    charge("JOBS job j2", "robot", "identity", "160.00"),
    charge("INTERACTIVE notebook n1", "ann", "identity", "300.00", { resource_name: NOTEBOOK }),
    charge("NETWORKING product NETWORKING", "(unattributed)", "none", "400.00", {
      dbu: "0",
      resource_name: null,
    }),
  ]);
  await world.insert("product_day", [
    bill("ALL_PURPOSE", "30.01", "30.01", { cloud_cost: "10.00" }),
    bill("JOBS", "280.00", "280.00"),
    bill("INTERACTIVE", "300.00", "300.00"),
    bill("NETWORKING", "0", "400.00"),
  ]);
  await world.insert("product_line", [
    line("ALL_PURPOSE", "PREMIUM_ALL_PURPOSE_COMPUTE", "DBU", "30.006", "1", "30.006"),
    { ...line("JOBS", "PREMIUM_JOBS_COMPUTE", "DBU", "200", "0.5", "100"), list_price: "0.85" },
    line("JOBS", "PREMIUM_JOBS_SERVERLESS_COMPUTE_EUROPE_IRELAND", "DBU", "80", "2.25", "180"),
    line("INTERACTIVE", "PREMIUM_ALL_PURPOSE_SERVERLESS_COMPUTE", "DBU", "300", "1", "300"),
    line("NETWORKING", "EGRESS", "GB", "4000", "0.1", "400"),
  ]);
  await world.insert("resource_tag", [
    tag("warehouse w1", "DEPT", "Analytics"),
    tag("cluster c1", "cost_team", " "),
    tag("cluster c1", "dept", "Research"),
    tag("job j1", "CostTeam", " ENG"),
    tag("job j1", "dept", "Research"),
    tag("notebook n1", "author", "ann@example.com"),
    tag("product NETWORKING", "dept", "Research"),
    // The same id under another type.
    tag("pipeline j2", "dept", "Research"),
  ]);
  await world.insert("workspace", [
    { workspace_id: "1", workspace_name: "Production" },
    { workspace_id: "2", workspace_name: "Merger" },
  ]);
  const part = (entity, share_percent) => ({
    ...member("eve", entity),
    share_percent,
    start_date: "2026-01-01",
  });
  await world.insert("membership_history", [part("Sales", "60"), part("Ops", "40")]);
  await world.insert("user_info", [member("ann", "Sales")]);
  await world.match();
  return world;
}
