// The job's tasks as the bundle defines them: the launcher, Databricks' SDK, the wheel's Node, the single file.
import { execFile } from "node:child_process";
import { appendFileSync, cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { useServers } from "../base/http/server.js";
import { argumentsOf, ROOT, readBundle } from "../data/engines/databricks/bundle.js";
import { OAUTH } from "../data/engines/databricks/endpoint.js";
import { price, statement, TODAY, usage } from "../support/rows.js";
import { PYTHON } from "./harness/install.mjs";
import { useSparkWorlds } from "./worlds.js";

const { newWorld, newFolder } = useSparkWorlds();
const serve = useServers();
const { tasks } = readBundle().resources.jobs.daily;
/** As a job runs a script: with no __file__, and with any SystemExit a failure. */
const AS_A_JOB = `
import sys
sys.argv.pop(0)
try:
    exec(compile(open(sys.argv[0]).read(), sys.argv[0], "exec"), {"__name__": "__main__"})
except SystemExit:
    sys.exit(99)`;

let world: Awaited<ReturnType<typeof newWorld>>;
let root: string;
let webhook: Awaited<ReturnType<typeof serve>>;

beforeAll(async () => {
  const history = [statement({ user: "ann" })];
  world = await newWorld({ prices: [price({ amount: "0.70" })], usage: [usage({ dbu: "100" })], history });
  root = newFolder();
  webhook = await serve();
  for (const path of ["dist/chargeback.cjs", "resources/launcher.py"])
    cpSync(join(ROOT, path), join(root, path));
  writeFileSync(
    join(root, "chargeback.yml"),
    "pricing:\n  discounts: [{ percent: 10 }]\nbudgets:\n  file: limits.csv\n",
  );
  writeFileSync(
    join(root, "limits.csv"),
    "organizational_entity_name,organizational_entity_value,dbu_cost_limit,effective_start_date\ndepartment,Sales,10,2026-01-01\n",
  );
});

function runTask(key: string, resetTo = "", { target = "prod", schema = world.warehouse.schema } = {}) {
  const task = tasks.find(({ task_key }) => task_key === key);
  const { DATABRICKS_HOST, DATABRICKS_WAREHOUSE_ID, NODE_EXTRA_CA_CERTS } = world.endpoint.env;
  const args = argumentsOf(task, {
    "workspace.file_path": root,
    "var.warehouse_id": DATABRICKS_WAREHOUSE_ID,
    "var.catalog": "spark_catalog",
    "var.schema": schema,
    "bundle.target": target,
    "job.parameters.reset_to": resetTo,
  });
  // With no PATH there is no Node but the wheel's. The fixed auth type keeps the SDK from looking elsewhere.
  const env = {
    ...OAUTH,
    DATABRICKS_AUTH_TYPE: "oauth-m2m",
    DATABRICKS_HOST,
    NODE_EXTRA_CA_CERTS,
    REQUESTS_CA_BUNDLE: NODE_EXTRA_CA_CERTS,
    CHARGEBACK_TODAY: TODAY,
    WEBHOOK: webhook.url,
    HOME: world.folder,
    PATH: "",
  };
  const script = join(root, "resources", task.spark_python_task.python_file);
  return new Promise<{ code: number; log: string }>((resolve) => {
    execFile(PYTHON, ["-c", AS_A_JOB, script, ...args], { cwd: "/", env }, (error, stdout, stderr) =>
      resolve({ code: error ? Number(error.code) : 0, log: stdout + stderr }),
    );
  });
}

test("the allocation follows the settings that travel with it, and outlives its first token", async () => {
  const { endpoint } = world;
  // So short that the SDK fetches a new token each time it is asked.
  endpoint.tokenLifeSeconds = 1;
  let first: string;
  endpoint.fault = async ({ text, authorization }) => {
    if (first || !text.startsWith("CREATE SCHEMA")) return undefined;
    first = authorization.replace("Bearer ", "");
    const issued = endpoint.tokens.size;
    // By the second renewal, the launcher has surely written the first.
    await vi.waitUntil(() => endpoint.tokens.size >= issued + 2, 600_000);
    endpoint.tokens.delete(first);
  };
  const { code, log } = await runTask("allocate");
  expect([code, log]).toEqual([0, expect.stringContaining("Allocating 2026-03-10 to 2026-03-10")]);
  expect(first).toMatch(/^issued-/);
  expect(log).not.toMatch(/issued-|synthetic-secret/);
  expect(await world.rows("cost_agg_day")).toMatchObject([{ user_name: "ann", dbu_cost: "63.00" }]);
});

test("the budget file travels too, an exceeded budget fails no task, and what is not configured is passed over", async () => {
  const sales = { organizational_entity_name: "department", organizational_entity_value: "Sales" };
  await world.insert("user_info", [{ user_name: "ann", ...sales }]);
  for (const key of [
    "sync_users",
    "sync_names",
    "import_budgets",
    "apply_access",
    "find_savings",
    "check_tags",
    "check_policies",
  ])
    expect(await runTask(key), key).toMatchObject({ code: 0 });
  expect(await runTask("check_budgets")).toEqual({
    code: 0,
    log: expect.stringMatching(/Sales.*63\.00.*exceeded/i),
  });
});

test("the reset happens only when the job's parameter is set, and a bad date fails the task with the reason", async () => {
  const sent = world.endpoint.requests.length;
  expect(await runTask("reset")).toEqual({ code: 0, log: "Nothing to do.\n" });
  expect(world.endpoint.requests.length).toBe(sent);
  expect(await runTask("reset", "last week")).toEqual({
    code: 1,
    log: expect.stringMatching(/RuntimeError: chargeback reset .* code 2\. Error: .*is not a date/),
  });
  expect((await runTask("reset", "2026-03-01")).code).toBe(0);
  expect(await world.rows("checkpoint")).toEqual([{ last_processed_date: "2026-03-01" }]);
});

test("no task of dev starts on a schema that could be prod's, nor one of prod on dev's", async () => {
  const sent = world.endpoint.requests.length;
  const refused = {
    code: 1,
    log: expect.stringMatching(/may not use the schema .* Unset BUNDLE_VAR_schema/),
  };
  for (const { task_key } of tasks)
    expect(await runTask(task_key, "2026-03-01", { target: "dev" }), task_key).toEqual(refused);
  expect(await runTask("allocate", "", { schema: "Finops_DEV" })).toEqual(refused);
  expect(world.endpoint.requests.length).toBe(sent);
});

test("under prod's settings, dev's whole job stays in its own schema and sends nothing", async () => {
  const { endpoint, warehouse } = world;
  const dev = { target: "dev", schema: `${warehouse.schema}_dev` };
  onTestFinished(async () => void (await warehouse.direct(`DROP SCHEMA IF EXISTS ${dev.schema} CASCADE`)));
  appendFileSync(
    join(root, "chargeback.yml"),
    `access: { schema: secured, sharing: { recipients: [{ name: partner, sees: department=Sales }] } }
alerts: { channels: { finance: { type: webhook, url: { env: WEBHOOK } } } }
`,
  );
  const before = endpoint.requests.length;
  const logs: Record<string, string> = {};
  for (const { task_key } of tasks) {
    const { code, log } = await runTask(task_key, "2026-03-01", dev);
    expect(code, log).toBe(0);
    logs[task_key] = log;
    if (task_key === "allocate")
      await warehouse.direct(
        `INSERT INTO ${dev.schema}.user_info SELECT * FROM ${warehouse.schema}.user_info`,
      );
  }
  expect(logs.check_budgets).toMatch(/Would send \d+ alerts? to finance/);
  expect(logs.sync_names).toMatch(/Warning: .* did not list its dashboards/);
  expect(logs.apply_access).toMatch(/^Passed over/);
  const sql = endpoint.requests.slice(before).map(({ text }) => text.replace(/--.*/g, ""));
  const schemas = [...sql.join("\n").matchAll(/`spark_catalog`\.`(\w+)`/g)].map(([, name]) => name);
  expect([...new Set(schemas)]).toEqual([dev.schema]);
  expect(sql.filter((text) => /^\s*(GRANT|REVOKE|\w+ SHARE)/.test(text))).toEqual([]);
  expect(webhook.requests).toEqual([]);

  // The same settings do reach the channel from prod.
  expect((await runTask("check_budgets")).code).toBe(0);
  expect(webhook.requests).toHaveLength(1);
});
