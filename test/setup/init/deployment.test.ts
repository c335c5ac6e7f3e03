import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readSettingsFile } from "../../../src/data/settings/file.js";
import { init } from "../../../src/setup/init/init.js";
import { copyBundle, resourcesOf } from "../../data/engines/databricks/bundle.js";
import { chargeback, useWorlds } from "../../support/world.js";

const { newFolder } = useWorlds();
const DESTINATION = "00000000-0000-4000-8000-00000000000d";
const FLAGS = { warehouse: "0123", email: "team@example.com", alertsTo: "ann@example.com" };

function clone() {
  const root = copyBundle(newFolder());
  return { root, options: { config: join(root, "chargeback.yml"), env: {} } };
}

const storeOf = ({ jobs }) => jobs.daily.tasks[0].spark_python_task.parameters.slice(2, 5).join(" ");

test("one command gives both targets all that they need, and points typed commands at prod's store", async () => {
  const { root, options } = clone();
  const args = `init --host workspace.example.com/sql/editor --warehouse /sql/1.0/warehouses/0123456789012345
    --catalog FinOps --email team@example.com --alerts-to ${DESTINATION} --viewers finance`;
  const { stdout } = await chargeback(args.split(/\s+/), { cwd: root });
  expect(stdout).toMatch(/Wrote resources.deployment.yml.*doctor.*deploy -t dev.*deploy -t prod/s);
  const [dev, prod] = ["dev", "prod"].map((target) => resourcesOf(target, {}, root));
  expect([dev, prod].map(storeOf)).toEqual([
    "--warehouse=0123456789012345 --catalog=finops --schema=chargeback_dev",
    "--warehouse=0123456789012345 --catalog=finops --schema=chargeback",
  ]);
  expect(prod.jobs.daily.email_notifications.on_failure).toEqual(["team@example.com"]);
  expect(JSON.stringify(prod.alerts)).not.toContain("team@");
  expect(prod.alerts.checkpoint_stale.evaluation.notification.subscriptions).toEqual([
    { destination_id: DESTINATION },
  ]);
  expect(prod.dashboards.chargeback.permissions[0].group_name).toBe("finance");
  expect(readSettingsFile(options.config)).toMatchObject({
    engine: "databricks",
    databricks: {
      host: "https://workspace.example.com",
      warehouse_id: "0123456789012345",
      catalog: "finops",
    },
  });

  writeFileSync(options.config, readFileSync(options.config, "utf8").replace(/^( *)# (?!yaml-)/gm, "$1"));
  expect(readSettingsFile(options.config).directory.okta.token).toEqual({
    scope: "chargeback",
    key: "okta-token",
  });
});

test("the variables of a shell that has deployed before are written down, and deploy the same", async () => {
  const { root, options } = clone();
  const shell = {
    warehouse_id: "0123",
    catalog: "finops",
    schema: "costs",
    dashboard_schema: "open_costs",
    notification_email: "ann@example.com",
  };
  const before = resourcesOf("prod", shell, root);
  const env = Object.fromEntries(Object.entries(shell).map(([name, value]) => [`BUNDLE_VAR_${name}`, value]));
  await init({ ...options, env, engine: "databricks" });
  expect(resourcesOf("prod", {}, root)).toEqual(before);
  expect(storeOf(resourcesOf("dev", {}, root))).toContain("--schema=costs_dev");
});

test("settings that are there supply the store, and what they lack is named", async () => {
  const { root, options } = clone();
  writeFileSync(options.config, "databricks: { catalog: finops }\n");
  const warnings: string[] = [];
  await init({ ...options, ...FLAGS, onWarning: (text) => warnings.push(text) });
  expect(storeOf(resourcesOf("prod", {}, root))).toContain("--catalog=finops");
  expect(warnings).toEqual([expect.stringMatching(/: engine: databricks, databricks.warehouse_id: 0123\.$/)]);
  expect(await init({ ...options, ...FLAGS })).toMatchObject({ deployment: { written: false } });
});

test("without the bundle's flags, a workspace is only noted in the settings", async () => {
  const { options } = clone();
  expect(await init({ ...options, warehouse: "0123" })).toMatchObject({ engine: "duckdb", deployment: null });
  expect(readSettingsFile(options.config).databricks.warehouse_id).toBe("0123");
  expect(await init({ ...options, engine: "databricks" })).toMatchObject({ deployment: null });
});

test.each([
  [{ alertsTo: undefined }, /--email needs --alerts-to/],
  [{ alertsTo: "platform team" }, /--alerts-to: "platform team" is neither/],
  [{ email: "a@example.com,b@example.com" }, /--email must be one address/],
  [{ warehouse: undefined }, /Give its id with --warehouse/],
  [{ warehouse: "Shared BI" }, /^--warehouse: "Shared BI" is not/],
  [{ host: "http://workspace.example.com" }, /^--host is not a workspace's address/],
  [{ catalog: "main.costs" }, /^--catalog: "main.costs" is not/],
  [{ env: { BUNDLE_VAR_schema: "costs_dev" } }, /costs_dev cannot be prod's/],
  [{ engine: "duckdb" as const }, /Leave out --engine duckdb/],
])("%j is refused before anything is written", async (given, message) => {
  const { root, options } = clone();
  await expect(init({ ...options, ...FLAGS, ...given })).rejects.toThrow(message);
  expect([options.config, join(root, "resources/deployment.yml")].filter(existsSync)).toEqual([]);
});

test("the bundle's flags are refused where the job would not read the settings", async () => {
  for (const config of [join(newFolder(), "chargeback.yml"), join(clone().root, "other.yml")])
    await expect(init({ config, env: {}, ...FLAGS })).rejects.toThrow(/at the top of a clone/);
});
