import { join } from "node:path";
import { expect, test } from "vitest";
import { sum } from "../../src/base/values/money.js";
import { run } from "../../src/charge/run/run.js";
import { report } from "../../src/publish/report/report.js";
import { charged, member } from "../charge/payers/directory/costs.js";
import { clusterInfo, command, productUsage, workspaceInfo } from "../support/account-rows.js";
import { DAY, price, statement, usage } from "../support/rows.js";
import { useWorlds } from "../support/world.js";
import { exportedRows } from "./export/exported.js";

const { newWorld } = useWorlds();
const [ann, bob] = ["ann@example.com", "bob@example.com"];

test("what a run stores of the whole bill reaches the entities, the report and FOCUS", async () => {
  const tags = { Team: "eng" };
  const sources = {
    prices: [price({ amount: 1 }), price({ amount: 0.5, sku: "EGRESS", usage_unit: "GB" })],
    usage: [
      usage({ dbu: 1, billing_origin_product: "SQL", custom_tags: { team: "BI" } }),
      productUsage({ product: "ALL_PURPOSE", dbu: 20, ids: { cluster_id: "c1" }, tags }),
      productUsage({ product: "JOBS", dbu: 300, ids: { job_id: "j1" }, by: { run_as: ann }, tags }),
      productUsage({ product: "NETWORKING", dbu: 8000, sku: "EGRESS", usage_unit: "GB" }),
    ],
    history: [statement({ user: bob })],
    clusters: [clusterInfo()],
    audit: [command({ user: ann }), command({ user: bob })],
    workspaces: [workspaceInfo()],
  };
  const directory = { tags: { department: { keys: ["team"], values: { eng: "Engineering" } } } };
  const world = await newWorld(sources, { scope: "account", directory });
  await world.insert("user_info", [member("ann", "Sales")]);
  await run(world.options);
  expect(await charged(world)).toEqual(
    ["(unattributed) 4000.00", "BI 1.00", "Engineering 10.00", "Engineering 300.00", "Sales 10.00"].map(
      (row) => `${DAY} ${row}`,
    ),
  );
  expect(await report({ ...world.options, out: join(world.folder, "report.html") })).toMatchObject({
    totals: [{ total_cost: "4321.00" }],
    matches_bill: true,
  });
  const focus = await exportedRows(world, "focus");
  expect(sum(focus.map((row) => row.BilledCost)).toFixed(2)).toBe("4321.00");
  expect(focus.find((row) => row.x_Product === "NETWORKING")).toMatchObject({
    SubAccountName: "Production",
    ConsumedQuantity: "8000.00000000",
  });
});
