// Mail goes to a real SMTP server on loopback, and is read back with a mail parser.
import { once } from "node:events";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import PostalMime from "postal-mime";
import { SMTPServer } from "smtp-server";
import { expect, onTestFinished, test } from "vitest";
import { stringify } from "yaml";
import { testAlerts } from "../../../src/control/budgets/alerts/sample.js";
import { checkBudgets } from "../../../src/control/budgets/check.js";
import { alertSettings } from "../../../src/data/settings/alerts.js";
import { readSettingsFile } from "../../../src/data/settings/file.js";
import { certify } from "../../base/http/certificate.js";
import { skipWaits } from "../../base/http/clock.js";
import { useProxies, useServers } from "../../base/http/server.js";
import { budget, cost, member } from "../../charge/payers/directory/costs.js";
import { chargeback, useWorlds } from "../../support/world.js";

const { newWorld, newFolder } = useWorlds();
const { path: NODE_EXTRA_CA_CERTS, ...identity } = certify(newFolder());
const [serve, newProxy] = [useServers(identity), useProxies()];
const ENV = { NODE_EXTRA_CA_CERTS, PASSWORD: "hush hush" };
const refusal = (responseCode: number, text = "No") => Object.assign(new Error(text), { responseCode });

async function mailServer(options: object = {}) {
  const seen = { mails: [], signIns: [] as string[] };
  const server = new SMTPServer({
    ...identity,
    disableReverseLookup: true,
    allowInsecureAuth: true,
    closeTimeout: 1,
    onAuth({ username, password }, { secure }, done) {
      seen.signIns.push(`${username} ${secure ? "encrypted" : "clear"}`);
      done(password === ENV.PASSWORD ? null : refusal(535, `5.7.8 Not ${password}`), { user: username });
    },
    async onData(stream, { envelope }, done) {
      const mail = await PostalMime.parse(Buffer.concat(await stream.toArray()));
      seen.mails.push({ ...mail, recipients: envelope.rcptTo.map(({ address }) => address) });
      done();
    },
    ...options,
  }).on("error", () => {});
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const { port } = server.server.address() as { port: number };
  const signIn = { user: "ann", password: { env: "PASSWORD" } };
  return { ...seen, smtp: { host: "127.0.0.1", port, ...signIn, from: "chargeback@example.com" } };
}

function settingsFile(alerts: object) {
  const config = join(newFolder(), "chargeback.yml");
  writeFileSync(config, stringify({ alerts }));
  return config;
}

async function tryMail(
  smtp: object,
  { env = {}, to = ["fin@example.com"], signal = undefined, ...more } = {},
) {
  const config = settingsFile({ smtp, channels: { mail: { type: "email", to } }, ...more });
  return (await testAlerts({ config, env: { ...ENV, ...env }, signal })).channels[0].error;
}

test("alerts go by mail once, after STARTTLS, and names stay text", async () => {
  const name = "<b>R&D</b> 営業 =?utf-8?q?x?=\r\nBcc: other@example.com";
  const { smtp, mails, signIns } = await mailServer();
  const channels = { mail: { type: "email", to: ["fin@example.com", "cfo@example.com"] } };
  const world = await newWorld({}, { alerts: { smtp, channels } });
  await world.insert("cost_agg_day", [cost("a", "20.00")]);
  await world.insert("user_info", [{ ...member("a", name), display_name: "<i>Lead</i>" }]);
  await world.insert("budget", [budget(name, "10")]);
  const check = async (env = {}) =>
    (await checkBudgets({ ...world.options, env: { ...ENV, ...env } })).deliveries.map(
      ({ status }) => status,
    );
  expect([await check({ PASSWORD: "mistyped" }), await check(), await check()]).toEqual([
    ["failed"],
    ["sent"],
    [],
  ]);
  expect(world.warnings).toEqual([
    expect.stringMatching(/refused the sign-in \(SMTP 535 5\.7\.8\)\. Check user/),
  ]);
  expect(world.warnings[0]).not.toContain("mistyped");
  expect(signIns).toEqual(["ann encrypted", "ann encrypted"]);
  const [{ subject, text, html, recipients, from, bcc }] = mails;
  expect([from.address, recipients, bcc]).toEqual([smtp.from, channels.mail.to, undefined]);
  expect(subject).toBe(
    "<b>R&D</b> 営業 = ?utf-8?q?x?=\\u000d\\u000aBcc: other@example.com (department) has exceeded its DBU cost budget for 2026-03",
  );
  expect(text).toContain("Top spenders: <i>Lead</i> 20.00 USD.");
  expect(html).toContain("<strong>&lt;b&gt;R&amp;D&lt;/b&gt; 営業");
  expect(html).not.toMatch(/<[bi]>/);
});

test("TLS from the start works, and so does a relay without a sign-in", async () => {
  const [secure, relay] = [await mailServer({ secure: true }), await mailServer({ authOptional: true })];
  const { user, password, ...anonymous } = relay.smtp;
  expect(
    await Promise.all([
      tryMail({ ...secure.smtp, security: "tls" }),
      tryMail({ ...anonymous, security: "none" }),
    ]),
  ).toEqual([null, null]);
  expect([secure.signIns, secure.mails.length, relay.mails.length]).toEqual([["ann encrypted"], 1, 1]);
});

test.each([
  ["offers no STARTTLS", { disabledCommands: ["STARTTLS"] }, {}, {}, /would not start TLS/],
  ["is not trusted", {}, {}, { env: { NODE_EXTRA_CA_CERTS: "" } }, /not trusted.*NODE_EXTRA_CA_CERTS/],
  [
    "is not trusted over TLS",
    { secure: true },
    { security: "tls" },
    { env: { NODE_EXTRA_CA_CERTS: "" } },
    /not trusted/,
  ],
  ["is taken for a TLS one", {}, { security: "tls" }, {}, /does not begin with TLS.*587 starttls/],
  ["wants a sign-in", {}, { user: undefined, password: undefined }, {}, /wants a sign-in.*alerts\.smtp/],
])("a server that %s gets neither password nor mail", async (_, options, settings, more, message) => {
  const { smtp, mails, signIns } = await mailServer(options);
  expect(await tryMail({ ...smtp, ...settings }, more)).toMatch(message);
  expect([mails, signIns]).toEqual([[], []]);
});

test("a recipient who is put off is tried again alone, and one who is refused is named", async () => {
  skipWaits();
  const answers = { "slow@example.com": [refusal(451)], "gone@example.com": [refusal(550)] };
  const { smtp, mails } = await mailServer({
    onRcptTo: ({ address }, _, done) => done(answers[address]?.shift()),
  });
  const to = ["fin@example.com", ...Object.keys(answers)];
  expect(await tryMail(smtp, { to })).toContain("refused gone@example.com (SMTP 550), and took the message");
  expect(mails.map(({ recipients }) => recipients)).toEqual([["fin@example.com"], ["slow@example.com"]]);
});

test("a stop ends the wait for a mail server", async () => {
  const controller = new AbortController();
  const { smtp } = await mailServer({ onAuth: () => controller.abort(new Error("Stopped")) });
  await expect(tryMail(smtp, { signal: controller.signal, timeout_seconds: 3600 })).rejects.toThrow(
    "Stopped",
  );
});

const SMTP = { host: "smtp.invalid", from: "a@example.com" };
const MAIL = { m: { type: "email", to: "b@example.com" } };

test.each([
  [
    { smtp: { ...SMTP, security: "none", user: "u", password: { env: "P" } } },
    /smtp\.security .* in the clear/,
  ],
  [{ smtp: { ...SMTP, user: "u", password: "hush" } }, /^(?!.*hush).*smtp\.password must say where/],
  [{ smtp: { ...SMTP, user: "u" } }, /both user and password/],
  [{ smtp: { ...SMTP, host: "smtp.invalid:587" } }, /smtp\.host must be a host name alone/],
  [{ channels: MAIL }, /alerts\.smtp must name a mail server/],
  [
    { smtp: SMTP, channels: { m: { type: "email", to: "b@example.com, c@example.com" } } },
    /to\.0 must be one address/,
  ],
  [{ channels: { m: { type: "mail" } } }, /m\.type must be one of: slack, teams, webhook, email/],
])("the settings %j are refused", (alerts, message) => {
  expect(() => readSettingsFile(settingsFile(alerts))).toThrow(message);
});

test("port and security each follow the other", () => {
  const given = [{}, { port: 465 }, { security: "tls" }, { security: "none" }, { port: 25 }];
  const read = given.map((more) => alertSettings.parse({ smtp: { ...SMTP, ...more } }).smtp);
  expect(read.map(({ security, port }) => `${security} ${port}`)).toEqual([
    "starttls 587",
    "tls 465",
    "tls 465",
    "none 25",
    "starttls 25",
  ]);
});

test("alerts test tries every channel without a store, and says how to mend a Teams 401", async () => {
  const [{ smtp, mails }, proxy] = [await mailServer(), await newProxy()];
  const mock = await serve(({ url }) => ({ status: url.pathname === "/teams" ? 401 : 200 }));
  const config = settingsFile({
    smtp,
    channels: {
      chat: { type: "teams", url: { env: "TEAMS" } },
      hook: { type: "webhook", url: { env: "HOOK" }, entities: { department: "Sales" } },
      ...MAIL,
    },
  });
  const env = { ...ENV, TEAMS: `${mock.url}/teams?sig=hush`, HOOK: mock.url, HTTPS_PROXY: proxy.url };
  const cwd = join(config, "..");
  const { code, stdout, stderr } = await chargeback(["alerts", "test"], { cwd, env });
  expect(stdout).toMatch(
    /^Failed for chat \(teams\): .* 401\. .*"Anyone".*\nSent a sample to hook .*\nSent a sample to m /,
  );
  expect(stdout + stderr).not.toContain("hush");
  expect([code, existsSync(join(cwd, "chargeback.duckdb"))]).toEqual([1, false]);
  expect(JSON.parse(mock.requests[1].body).alerts[0].id).toMatch(/^test-/);
  expect(mails.map(({ subject }) => subject)).toEqual([expect.stringMatching(/^Test: /)]);
  expect((await testAlerts({ config, env, channel: "hook" })).channels).toEqual([
    { channel: "hook", type: "webhook", status: "sent", error: null },
  ]);
  expect(proxy.tunnels).toHaveLength(3);
  await expect(testAlerts({ config, env, channel: "hok" })).rejects.toThrow("Choose one of: chat, hook, m.");
  await expect(testAlerts({ config: settingsFile({}), env })).rejects.toThrow("no channel to test");
});
