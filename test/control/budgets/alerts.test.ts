import { expect, test } from "vitest";
import { raw } from "../../../src/base/sql/sql.js";
import { type DayRange, daysOf, isWeekend } from "../../../src/base/values/day.js";
import { checkBudgets } from "../../../src/control/budgets/check.js";
import { useServers } from "../../base/http/server.js";
import { budget, cost, member } from "../../charge/payers/directory/costs.js";
import { chargeback, useWorlds } from "../../support/world.js";

const { newWorld } = useWorlds();
const serve = useServers();
const hook = (type: string, more = {}) => ({ type, url: { env: type.toUpperCase() }, ...more });
const days = (from: string, to: string) => daysOf({ from, to } as DayRange);

/** Each type of channel posts to its own path on one server. */
async function setUp(
  costs: object[],
  budgets: object[],
  alerts: object = {},
  users = [member("a", "Sales"), member("b", "Ops")],
) {
  const mock = await serve();
  const settings = { forecast: false, retries: 0, channels: { all: hook("webhook") }, ...alerts };
  const world = await newWorld({}, { alerts: settings, databricks: { host: mock.url } });
  await world.insert("cost_agg_day", costs);
  await world.insert("user_info", users);
  await world.insert("budget", budgets);
  const env = Object.fromEntries(
    ["slack", "teams", "webhook"].map((type) => [type.toUpperCase(), `${mock.url}/${type}?sig=hush`]),
  );
  const check = (options = {}) => checkBudgets({ ...world.options, env, ...options });
  const posted = (type: string) =>
    mock.requests.filter(({ url }) => url.pathname === `/${type}`).map(({ body }) => JSON.parse(body));
  /** What one more check sends to the generic webhook. */
  const next = async (options = {}) => {
    mock.requests.length = 0;
    await check(options);
    return posted("webhook").flatMap((body) => body.alerts.map(({ title }) => title));
  };
  return { world, mock, env, check, posted, next };
}

test("each threshold goes once a month, and again under a new limit", async () => {
  const { world, next } = await setUp([cost("a", "79.99")], [budget("Sales", "100")], {
    spike: { enabled: false },
  });
  const spend = (amount: string, day: string) => world.insert("cost_agg_day", [cost("a", amount, day)]);
  const title = (verdict: string, month = "03") => [
    `Sales (department) ${verdict} its DBU cost budget for 2026-${month}`,
  ];
  expect(await next()).toEqual([]);
  await spend("0.01", "2026-03-09");
  expect(await next()).toEqual(title("has used 80% of"));
  await spend("20.00", "2026-03-08");
  expect(await next()).toEqual([]);
  await spend("0.01", "2026-03-07");
  expect([await next(), await next()]).toEqual([title("has exceeded"), []]);
  await spend("-5.00", "2026-03-06");
  expect(await next()).toEqual([]);
  await world.execute(raw("UPDATE budget SET dbu_cost_limit = 110"));
  expect(await next()).toEqual(title("has used 80% of"));
  await spend("90.00", "2026-04-09");
  expect(await next({ today: "2026-04-10" })).toEqual(title("has used 80% of", "04"));
});

test("a forecast alert names the entity, the figures and the three top spenders", async () => {
  const users = ["a", "b", "c", "d"].map((name) => ({
    ...member(name, "Sales"),
    display_name: name === "b" ? "Sales lead" : null,
  }));
  const costs = [cost("a", "10.00"), cost("b", "40.00"), cost("c", "30.00"), cost("d", "20.00")];
  const { check, posted } = await setUp(costs, [budget("Sales", "1000")], { forecast: true }, users);
  await check();
  expect(posted("webhook")[0].alerts).toMatchObject([
    {
      kind: "forecast",
      title: "Sales (department) is forecast to exceed its DBU cost budget for 2026-03",
      text: [
        "Spent 100.00 USD of 1,000.00 USD (10.00%) through 2026-03-10.",
        "Forecast for the month: 2,200.00 USD, likely passing the limit on 2026-03-20.",
        "Top spenders: Sales lead 40.00 USD; c@example.com 30.00 USD; d@example.com 20.00 USD.",
      ].join("\n"),
    },
  ]);
});

test("a spike is held against the entity's own like days, and small amounts stay quiet", async () => {
  const usual = days("2026-02-01", "2026-03-09").flatMap((day) => [
    cost("a", isWeekend(day) ? "1.00" : "100.00", day),
    cost("b", "1.00", day),
  ]);
  const { world, check, next } = await setUp([...usual, cost("a", "300.00"), cost("b", "100.99")], []);
  expect(await next()).toEqual([]);
  await world.execute(
    raw("UPDATE cost_agg_day SET dbu_cost = dbu_cost + 0.01 WHERE billing_date = DATE '2026-03-10'"),
  );
  expect(await next()).toEqual(
    ["Ops", "Sales"].map((name) => `${name} (department) had a spike in DBU cost on 2026-03-10`),
  );
  expect((await check()).alerts[1].text).toBe(
    "Spent 300.01 USD that day, against a usual 100.00 USD.\nTop spenders: a@example.com 300.01 USD.",
  );
  expect(await next({ today: "2026-03-12" })).toEqual([]);
});

test("a first backfill sends the gravest alert of this month, and a look at an old month none", async () => {
  const costs = days("2025-10-01", "2026-03-10").map((day) =>
    cost("a", day.endsWith("02") ? "9000.00" : "100.00", day),
  );
  const { next } = await setUp(costs, [budget("Sales", "100", { effective_start_date: "2025-01-01" })], {
    forecast: true,
  });
  expect(await next({ month: "2026-02" })).toEqual([]);
  expect(await next()).toEqual(["Sales (department) has exceeded its DBU cost budget for 2026-03"]);
});

test("an overrun on a month's last day is told even if its bill comes late", async () => {
  const costs = [cost("a", "20.00", "2026-02-28"), cost("b", "20.00", "2026-02-24")];
  const { next } = await setUp(costs, [budget("Sales", "10"), budget("Ops", "10")]);
  expect(await next({ today: "2026-03-02" })).toEqual([
    "Sales (department) has exceeded its DBU cost budget for 2026-02",
  ]);
});

test("a failed delivery is reported without its address, and sent later, to that channel alone", async () => {
  const channels = { all: hook("webhook"), chat: hook("slack") };
  const { world, mock, env, posted, next } = await setUp([cost("a", "20.00")], [budget("Sales", "10")], {
    channels,
  });
  mock.answer = ({ url }) => (url.pathname === "/webhook" ? { status: 500, body: `no ${url}` } : {});
  const { code, stdout, stderr } = await chargeback(["budgets", "check", "--today", "2026-03-11"], {
    cwd: world.folder,
    env,
  });
  expect(code).toBe(1);
  expect(stdout).toContain("Could not send 1 alert to all.\nSent 1 alert to chat.");
  expect(stderr).toContain("The channel all answered HTTP 500");
  expect(stdout + stderr + JSON.stringify(await world.rows("alert_log"))).not.toMatch(/hush|127\.0/);
  mock.answer = () => ({ status: 202 });
  expect(await next({ today: "2026-05-20" })).toEqual([
    "Sales (department) has exceeded its DBU cost budget for 2026-03",
  ]);
  expect([posted("slack"), await next()]).toEqual([[], []]);
});

test("an alert that waited for its secret gives way to a graver one", async () => {
  const { world, check, next } = await setUp([cost("a", "9.00")], [budget("Sales", "10")]);
  expect((await check({ env: {} })).deliveries).toMatchObject([
    { status: "failed", error: expect.stringContaining("WEBHOOK") },
  ]);
  await world.insert("cost_agg_day", [cost("a", "9.00", "2026-03-09")]);
  expect(await next()).toEqual([expect.stringContaining("has exceeded")]);
  expect((await world.rows("alert_log")).map(({ status }) => status).sort()).toEqual(["covered", "sent"]);
});

test("channels hear only of their entities, and a dry run sends and logs nothing", async () => {
  const channels = {
    sales: hook("slack", { entities: { Department: "Sales" } }),
    any: hook("teams", { entities: { department: "*" } }),
    typo: hook("webhook", { entities: { department: ["Opps"] } }),
  };
  const { world, mock } = await setUp(
    [cost("a", "20.00"), cost("b", "20.00")],
    [budget("Sales", "10"), budget("Ops", "10")],
    { channels },
  );
  const { code, stdout, stderr } = await world.cli("budgets", "check", "--dry-run");
  expect(stdout.match(/^Would send.*\n.*/gm)).toEqual([
    "Would send 1 alert to sales:\n  Sales (department) has exceeded its DBU cost budget for 2026-03",
    "Would send 2 alerts to any:\n  Ops (department) has exceeded its DBU cost budget for 2026-03",
  ]);
  expect(stderr).toContain(
    'alerts.channels.typo: the directory has no department "Opps". The nearest is "Ops".',
  );
  expect([code, mock.requests, await world.rows("alert_log")]).toEqual([3, [], []]);
});

test("names stay text in Slack and Teams", async () => {
  const name = "<!channel> *R&D* [x](y)\n{{DATE(z)}}";
  const channels = { a: hook("slack"), b: hook("teams") };
  const { check, posted } = await setUp([cost("a", "20.00")], [budget(name, "10")], { channels }, [
    member("a", name),
  ]);
  await check();
  const [slack] = posted("slack");
  expect(JSON.stringify(slack)).not.toMatch(/[<>]/);
  expect(slack).toMatchObject({
    mrkdwn: false,
    blocks: [
      {
        text: {
          type: "plain_text",
          text: expect.stringMatching(/^&lt;!channel&gt; \*R&amp;D\* \[x\]\(y\)\\u000a/),
        },
      },
    ],
  });
  const { body } = posted("teams")[0].attachments[0].content;
  expect(new Set(body.flatMap((block) => [block.type, block.inlines[0].type]))).toEqual(
    new Set(["RichTextBlock", "TextRun"]),
  );
  expect(body[0].inlines[0].text).toContain("<!channel> *R&D* [x](y)\\u000a{ {DATE(z)}}");
});

test("many alerts share messages that the services accept, and a failure keeps the rest", async () => {
  const names = Array.from({ length: 45 }, (_, n) => `${n}${"界".repeat(300)}`);
  const users = names.map((name, n) => ({ ...member(`u${n}`, name), display_name: name }));
  const costs = names.map((_, n) => cost(`u${n}`, "20.00"));
  const { mock, check, posted } = await setUp(
    costs,
    names.map((name) => budget(name, "10")),
    { channels: { a: hook("teams") } },
    users,
  );
  mock.answer = () => ({ status: mock.requests.length === 2 ? 400 : 202 });
  expect((await check()).deliveries.map(({ status }) => status)).toEqual(["sent", "failed", "failed"]);
  await check();
  expect(mock.requests.filter(({ body }) => Buffer.byteLength(body) > 28_000)).toEqual([]);
  expect(JSON.stringify(posted("teams").toSpliced(1, 1)).match(/has exceeded/g)).toHaveLength(45);
});

test("a webhook's address and token may be Databricks secrets", async () => {
  const channels = {
    all: { type: "webhook", url: { scope: "s", key: "url" }, token: { scope: "s", key: "token" } },
  };
  const { mock, env, check } = await setUp([cost("a", "20.00")], [budget("Sales", "10")], { channels });
  const secrets = { "?scope=s&key=url": env.WEBHOOK, "?scope=s&key=token": "ticket" };
  mock.answer = ({ url }) =>
    url.pathname === "/api/2.0/secrets/get" ? { body: { value: btoa(secrets[url.search]) } } : {};
  await check({ env: { DATABRICKS_TOKEN: "workspace" } });
  expect(mock.requests.map(({ method, headers }) => `${method} ${headers.authorization}`)).toEqual([
    "GET Bearer workspace",
    "GET Bearer workspace",
    "POST Bearer ticket",
  ]);
});
