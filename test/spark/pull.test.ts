import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run } from "../../src/index.js";
import { pull } from "../../src/setup/pull/pull.js";
import { TOKEN } from "../data/engines/databricks/endpoint.js";
import { cloudCost, event, price, statement, TODAY, usage, warehouseInfo } from "../support/rows.js";
import { CLI } from "../support/world.js";
import { resultsOf, useSparkWorlds } from "./worlds.js";

const { newWorld, newTwin } = useSparkWorlds();

const settings = {
  allocation: { method: "timeline", shared_identities: { tag: "end-user", principals: ["bi"] } },
  batch_days: 366,
};
const OLD = "2026-02-03";
const global = {
  prices: [price({ amount: "0.551234567891", list: "0.7" })],
  usage: [
    usage({ dbu: "10.123456789012345678", start: `${OLD} 00:00`, ingestion_date: OLD }),
    usage({ dbu: "7.5", ingestion_date: TODAY }),
    usage({ dbu: "3", warehouse: "w2", workspace_id: "9007199254740993", ingestion_date: TODAY }),
    usage({ dbu: "99", warehouse: null, ingestion_date: TODAY }),
  ],
  cloud_cost: [
    cloudCost({ cost: "1.005" }),
    cloudCost({ cost: "1.005" }),
    cloudCost({ cost: "2", day: OLD }),
  ],
};
const near = {
  history: [
    statement({
      user: "ann",
      start: "2026-02-02 23:58",
      end: `${OLD} 00:10:00.123`,
      statement_text: "private",
    }),
    statement({ user: "o'hara é", start: `${OLD} 00:20`, end: null }),
    statement({ user: "bi", query_tags: { "end-user": "cy" }, query_source: { dashboard_id: "d1" } }),
    statement({ user: "bob", start: "10:30", end: `${TODAY} 01:00`, task: 7000 }),
  ],
  events: [event({ at: "2025-06-01 08:00", clusters: 1 }), event({ at: "10:40", clusters: 2 })],
  warehouses: [warehouseInfo({ autoStop: 20 })],
};
const far = [statement({ user: "dee", warehouse: "w2", workspace_id: "9007199254740993" })];

test("a pull of two regions, killed, resumed and corrected, gives the rows of a run on Databricks", async () => {
  const [us, eu] = [
    await newWorld({ ...global, ...near }, settings),
    await newWorld({ ...global, history: far }),
  ];
  const laptop = await newTwin(
    {},
    { ...settings, databricks: { workspaces: [{ profile: "us" }, { profile: "eu" }] } },
  );
  const profile = (name: string, { endpoint }) =>
    `[${name}]\nhost = ${endpoint.env.DATABRICKS_HOST}\ntoken = ${TOKEN}\nwarehouse_id = ${name}\n`;
  laptop.file(".databrickscfg", profile("us", us) + profile("eu", eu));
  const certificates = [us, eu].map(({ endpoint }) => readFileSync(endpoint.env.NODE_EXTRA_CA_CERTS));
  const env = {
    HOME: laptop.folder,
    NODE_EXTRA_CA_CERTS: laptop.file("ca.pem", Buffer.concat(certificates)),
  };
  const pullBoth = async () => {
    const { tables } = await pull({ ...laptop.options, env, profiles: ["us", "eu"], names: false });
    return tables.filter(({ rows }) => rows > 0).map(({ source, rows }) => `${source} ${rows}`);
  };

  const args = [CLI, "pull", "--today", TODAY];
  const child = spawn(process.execPath, args, {
    cwd: laptop.folder,
    env,
    stdio: ["ignore", "ignore", "inherit"],
  });
  us.endpoint.fault = ({ text }) => {
    if (!/^SELECT CAST.*`usage_quantity`/.test(text)) return undefined;
    child.kill("SIGKILL");
    return "drop-before";
  };
  expect(await once(child, "exit")).toEqual([null, "SIGKILL"]);
  us.endpoint.fault = () => undefined;
  expect(readdirSync(join(laptop.folder, "exports/pulled"))).not.toContain("usage");
  expect(await pullBoth()).toEqual(["usage 3"]);

  const retraction = { ...global.usage[0], record_id: "r", record_type: "RETRACTION", ingestion_date: TODAY };
  const corrected = [
    ...global.usage,
    { ...retraction, usage_quantity: "-10.123456789012345678" },
    { ...retraction, record_id: "s", record_type: "RESTATEMENT", usage_quantity: "8.000000000000000001" },
  ];
  await us.setSources({ ...global, ...near, usage: corrected });
  expect(await pullBoth()).toEqual(["usage 3"]);

  const sent = [us, eu].map(({ endpoint }) =>
    endpoint.statements.map(({ text }) => text.replace(/--.*\n/g, "")),
  );
  expect(sent.flat().filter((text) => !text.startsWith("SELECT") || /statement_text/.test(text))).toEqual([]);
  expect(sent[1].filter((text) => text.includes("`billing`"))).toEqual([]);

  await us.setSources({ ...global, ...near, usage: corrected, history: [...near.history, ...far] });
  const onDatabricks = await run(us.options);
  expect(onDatabricks.other_usage).toMatchObject({ row_count: 1 });
  // Under the default scope, `pull` leaves other usage where it is.
  expect(await run(laptop.options)).toEqual({ ...onDatabricks, other_usage: null });
  const rows = await resultsOf(laptop);
  expect(rows).toEqual(await resultsOf(us));
  expect(rows.cost_agg_day.map(({ user_name }) => user_name)).toEqual(
    expect.arrayContaining(["ann", "bob", "cy", "dee"]),
  );
  expect(laptop.warnings).toEqual(us.warnings);
});
