// One account through every command that writes. Each test starts from the store that the one before it left.
import { isDeepStrictEqual } from "node:util";
import { beforeAll, describe, expect, test } from "vitest";
import { withSession } from "../../../src/data/session.js";
import { openStore } from "../../../src/data/store/open.js";
import { TABLES } from "../../../src/data/store/schema.js";
import * as product from "../../../src/index.js";
import { applyIn } from "../../../src/publish/access/access.js";
import { UNITY_CATALOG } from "../../../src/publish/access/reader.js";
import { useServers } from "../../base/http/server.js";
import { together, warehouse } from "../../control/savings/account.js";
import { withUnity } from "../../publish/access/unity.js";
import { clusterInfo, command, nodeMinute, productUsage, workspaceInfo } from "../../support/account-rows.js";
import { price, usage } from "../../support/rows.js";
import { useWorlds, type World } from "../../support/world.js";
import { contentsOf, copyStore, restoreStore, sampled, watchWrites, withoutTransactions } from "./kills.js";
import { plainSql, VERSION_4, VERSION_5 } from "./old-stores.js";

const { newWorld } = useWorlds();
const serve = useServers();
const month = "2026-02";
const today = "2026-03-01";
const [EVE, DAY] = ["2026-02-27", "2026-02-28"];

const onCluster = (dbu: string, day: string, more = {}) =>
  productUsage({
    product: "ALL_PURPOSE",
    dbu,
    start: `${day} 10:00`,
    ids: { cluster_id: "c1" },
    tags: { team: "ml" },
    ...more,
  });
/** 120 DBU for the warehouse and 40 for the cluster, at a price of 1. */
const usedOn = (day: string) =>
  together(warehouse("w1", [["ann", `${day} 10:00`, `${day} 11:00`]], { autoStop: 60 }), {
    usage: [onCluster("40", day)],
    commands: [command({ user: "bob", start: `${day} 10:00`, seconds: 600 })],
    node_timeline: [nodeMinute({ at: `${day} 10:00` })],
  });
const FIRST = together(usedOn(EVE), {
  prices: [price({ amount: "1" })],
  clusters: [clusterInfo({ policy_id: "p1" })],
});
const retraction = { record_type: "RETRACTION", start: `${EVE} 10:00` };
const SECOND = together(FIRST, usedOn(DAY), {
  usage: [
    usage({ dbu: "-20", ...retraction }),
    onCluster("-10", EVE, retraction),
    onCluster("3", DAY, { sku: "UNPRICED" }),
  ],
  workspaces: [workspaceInfo()],
});
// Without a lookback, only the store itself can tell the next run that a day needs work.
const PLAIN = { scope: "account", lookback_days: 0 };
const SETTINGS = {
  ...PLAIN,
  directory: {
    owners: [{ product: "*", entities: { department: "Ops" } }],
    tags: { project: { keys: ["team"] } },
  },
  tags: { policies: [{ name: "owned", required: ["team"] }] },
  policies: { files: ["policies.json"] },
};

/** The tables that a killed command has changed. */
const written = new Set<string>();
let world: World;
let options: World["options"];
/** What has been sent out of the store's reach. */
const sent: string[] = [];

async function begin() {
  world = await newWorld(FIRST, PLAIN);
  options = { ...world.options, today };
}

/** The first and last writes are then the run log's, at which failures.test.ts kills. */
const LOGGED = { skipsLog: true };

/** Kills `command` at each write and gives it `again`. Leaves the store of the undisturbed command. */
async function survives(command: () => Promise<unknown>, { again = command, skipsLog = false } = {}) {
  const before = copyStore(world)[0] ? await contentsOf(world) : {};
  const kills = [];
  sent.length = 0;
  await watchWrites(world, command, () => kills.push({ left: copyStore(world), sentSoFar: [...sent] }));
  const [end, undisturbed, allSent] = [copyStore(world), await contentsOf(world), [...sent]];
  const changed = Object.keys({ ...before, ...undisturbed }).filter(
    (name) => !isDeepStrictEqual(before[name], undisturbed[name]),
  );
  const points = skipsLog ? kills.slice(1, -1) : kills;
  expect(changed.filter((name) => name !== "run_log")).not.toEqual([]);
  expect(points).not.toHaveLength(0);
  for (const name of changed) written.add(name);

  for (const kill of sampled(points)) {
    restoreStore(world, kill.left);
    sent.splice(0, sent.length, ...kill.sentSoFar);
    await again();
    const where = `killed at write ${kills.indexOf(kill) + 1} of ${kills.length}`;
    // The log rightly shows both commands.
    expect.soft({ ...(await contentsOf(world)), run_log: undisturbed.run_log }, where).toEqual(undisturbed);
    expect.soft(sent, where).toEqual(allSent);
  }
  restoreStore(world, end);
}

async function correctAndAdd() {
  await begin();
  await product.run({ ...options, today: DAY });
  await world.setSources(SECOND);
  world.setSettings(SETTINGS);
  await survives(() => product.run(options), LOGGED);
  const total = await plainSql(world, "SELECT CAST(sum(dbu_cost) AS STRING) AS cost FROM cost_day");
  expect(total).toEqual([{ cost: "290.00" }]);
}

test("a run of the whole bill that corrects a day and adds one survives a kill at any write", correctAndAdd);

// A transaction only hides some of these states, so the other commands need no test with one.
describe("killed at any write and given again, without transactions:", () => {
  beforeAll(withoutTransactions);

  test.each([
    [4, VERSION_4],
    [5, VERSION_5],
  ])("the migration from schema %d", async (_, store) => {
    await begin();
    await plainSql(world, store);
    await survives(() => withSession(options, ({ engine }) => openStore(engine, "read")));
    expect(await product.statement({ ...options, month })).toMatchObject({
      status: "closed",
      totals: [{ amount: "5.50" }],
    });
  });

  test("that run", correctAndAdd);

  test("savings", () => survives(() => product.savings({ ...options, from: DAY }), LOGGED));

  test("tags check", () => survives(() => product.checkTags(options)));

  test("policies check", () => {
    const definition = { autotermination_minutes: { type: "range", maxValue: 10 } };
    world.file("policies.json", JSON.stringify([{ policy_id: "p1", definition }]));
    return survives(() => product.checkPolicies(options));
  });

  const importing = (lines: string, more = {}) => {
    const file = world.file("users.csv", `user_name,department,cost_center\n${lines}`);
    return survives(() => product.importUsers({ ...options, file, ...more }));
  };

  test("users import", () => importing("ann,Sales,C1\nbob,Labs,C2\ncy,Labs,C2"));

  test("users import of a dated move", () => importing("cy,Sales,C1", { from: "2026-02-15" }));

  test("users sync", async () => {
    const staff = [{ id: "1", profile: { login: "dee", department: "Labs" } }];
    const okta = await serve(({ url }) => ({ body: url.searchParams.has("filter") ? [] : staff }));
    world.setSettings({ ...SETTINGS, directory: { ...SETTINGS.directory, okta: { url: okta.url } } });
    await survives(() => product.syncUsers({ ...options, env: { ...options.env, OKTA_API_TOKEN: "t" } }));
  });

  test("budgets import", () => {
    const file = world.file("budgets.csv", "department,dbu_cost_limit,start_date\nSales,50,2026-01-01");
    return survives(() => product.importBudgets({ ...options, file }));
  });

  test("budgets check, which tells each channel once", async () => {
    const hooks = await serve(({ url, body }) => {
      sent.push(`${url.pathname} ${JSON.parse(body).alerts.map(({ id }) => id)}`);
      return {};
    });
    const channel = (env: string) => ({ type: "webhook", url: { env } });
    world.setSettings({ ...SETTINGS, alerts: { channels: { a: channel("A"), b: channel("B") } } });
    const env = { ...options.env, A: `${hooks.url}/a`, B: `${hooks.url}/b` };
    await survives(() => product.checkBudgets({ ...options, env }));
    expect(sent).toHaveLength(2);
  });

  const sides = { debit: "department=Sales", credit: "department=Labs" };

  test("transfer", () =>
    survives(() => product.transfer({ ...options, month, ...sides, amount: "8", reason: "Help" })));

  test("reconcile, with new settings", () => {
    world.setSettings({ ...SETTINGS, finance: { markup_percent: 5 } });
    return survives(() => product.reconcile({ ...options, month, invoice: "280" }));
  });

  test("reconcile again", () => survives(() => product.reconcile({ ...options, month, invoice: "300" })));

  test("invoices, with other settings", () => {
    world.setSettings({ ...SETTINGS, finance: { markup_percent: 10 } });
    return survives(() => product.invoices({ ...options, month, out: `${world.folder}/invoices` }));
  });

  test("close", async () => {
    await survives(() => product.closeMonth({ ...options, month }), LOGGED);
    expect((await product.statement({ ...options, month })).totals).toMatchObject([{ amount: "330.00" }]);
  });

  test("users rename", () =>
    survives(() =>
      product.renameEntity({ ...options, entity: "department", oldValue: "Sales", newValue: "Trade" }),
    ));

  test("users forget", () => survives(() => product.forgetEntity({ ...options, entity: "cost_center" })));

  test("close --reopen", () => {
    const reopen = () => product.reopenMonth({ ...options, month, reason: "Wrong invoice" });
    const again = () => reopen().catch((error) => expect(error.message).toMatch(/nothing to reopen/));
    return survives(reopen, { again, ...LOGGED });
  });

  test("reconcile --withdraw", () =>
    survives(() => product.withdrawEntry({ ...options, month, entry: "invoice" })));

  test("reset of a range", () => survives(() => product.reset({ ...options, from: DAY, to: DAY })));

  test("reset", () => survives(() => product.reset({ ...options, to: EVE }), LOGGED));

  test("names import", () => {
    const file = world.file("names.csv", "Type,Id,Name\nnotebook,n1,Forecast\n");
    return survives(() => product.importNames({ ...options, file }));
  });

  const rules = [
    { name: "Forecasts", when: { user: "bob", workload: "notebook:Fore*" }, charge: { department: "Trade" } },
  ];

  test("org import, with a new rule", () => {
    world.setSettings({ ...SETTINGS, rules });
    const file = world.file("org.csv", "Division,Department\nFront,Trade\nBack,Labs\nBack,Ops\n");
    return survives(() => product.importOrg({ ...options, file }));
  });

  test("rules restate", async () => {
    await product.run(options);
    await product.closeMonth({ ...options, month, force: true, reason: "Test" });
    world.setSettings({ ...SETTINGS, rules: [{ ...rules[0], charge: { department: "Ops" } }] });
    await survives(() => product.restateRules({ ...options, from: month }));
  });

  test("access apply", () => {
    world.setSettings({ access: { readers: ["analysts"] } });
    const answer = (text: string) => (text.startsWith("SELECT") ? undefined : []);
    return survives(
      () => withSession(options, (session) => applyIn(withUnity(session, answer), UNITY_CATALOG)),
      LOGGED,
    );
  });
});

test("every table of the store is written by a command that is killed above", () => {
  // The secret is drawn by one statement, which only Databricks can run.
  expect(TABLES.map(({ name }) => name).filter((name) => !written.has(name))).toEqual(["access_secret"]);
});
