import { expect, test } from "vitest";
import { importUsers } from "../../../../src/charge/payers/directory/import.js";
import { syncUsers } from "../../../../src/charge/payers/directory/sync.js";
import { type Answer, type Received, useServers } from "../../../base/http/server.js";
import { useWorlds } from "../../../support/world.js";
import { cost, member, memberships } from "./costs.js";

const { newWorld } = useWorlds();
const serve = useServers();
const env = {
  ENTRA_CLIENT_SECRET: "entra&secret",
  OKTA_API_TOKEN: "okta-secret\n",
  SCIM_SECRET: "scim-secret",
};
const NOW = { "retry-after": "0" };

const staff = (name: string, department: string | null) => ({
  id: name,
  profile: { login: `${name}@example.com`, department },
});

/** Okta with pages of two. */
async function oktaWorld(users: object[], gone: object[] = []) {
  const state = { users, secondPage: undefined as Answer };
  const okta = await serve(({ url, headers }) => {
    if (headers.authorization !== "SSWS okta-secret") return { status: 401 };
    if (url.searchParams.get("filter") === 'status eq "DEPROVISIONED"') return { body: gone };
    const after = Number(url.searchParams.get("after"));
    if (after && state.secondPage) return state.secondPage;
    const next =
      after + 2 < state.users.length ? `, <${url.origin}/api/v1/users?after=${after + 2}>; rel="next"` : "";
    return { body: state.users.slice(after, after + 2), headers: { link: `<${url}>; rel="self"${next}` } };
  });
  const world = await newWorld({}, { directory: { okta: { url: okta.url }, retries: 1 } });
  return { world, state, sync: (options = {}) => syncUsers({ ...world.options, env, ...options }) };
}

test("Entra ID: all pages, nested and extension attributes, guests, and throttling", async () => {
  const guest = (name: string) => `${name}_example.com#EXT#@tenant.example.com`;
  const pages = [
    [
      {
        id: "1",
        userPrincipalName: "A@example.com",
        mail: "alias@example.com",
        displayName: "Analyst",
        department: "Sales",
        employeeOrgData: { costCenter: "0410" },
        manager: { mail: "lead@example.com" },
      },
      {
        id: "0",
        userPrincipalName: "admin@example.com",
        mail: "a@example.com",
        department: "IT",
        employeeOrgData: null,
      },
      {
        id: "-1",
        userPrincipalName: "left@example.com",
        mail: "alias@example.com",
        accountEnabled: false,
        department: "Old",
        employeeOrgData: { costCenter: "1" },
        manager: { mail: "x" },
      },
    ],
    [
      {
        id: "3",
        userPrincipalName: guest("the_guest"),
        mail: null,
        department: "Ops",
        onPremisesExtensionAttributes: { extensionAttribute5: "Red" },
      },
    ],
  ];
  let throttled = false;
  const mock = await serve(({ url, headers }) => {
    if (url.pathname === "/tenant/oauth2/v2.0/token") return { body: { access_token: "granted" } };
    if (headers.authorization !== "Bearer granted") return { status: 401 };
    if (!url.searchParams.has("$skiptoken"))
      return { body: { value: pages[0], "@odata.nextLink": `${url}&$skiptoken=x` } };
    throttled = !throttled;
    return throttled ? { status: 429, headers: NOW } : { body: { value: pages[1] } };
  });
  const entities = {
    department: "Department",
    "Cost Center": "employeeOrgData.costCenter",
    team: "extensionAttribute5",
    lead: "manager.mail",
  };
  const entra = {
    tenant_id: "tenant",
    client_id: "app",
    graph_url: mock.url,
    login_url: `${mock.url}/`,
    entities,
  };
  const world = await newWorld({}, { directory: { entra } });
  expect(await syncUsers({ ...world.options, env })).toMatchObject({ providers: ["entra"], user_count: 4 });
  expect(await memberships(world)).toEqual([
    "a Sales ..",
    "admin IT ..",
    "alias Sales ..",
    "left Old ..",
    "the_guest Ops ..",
    `${guest("the_guest").toLowerCase()} Ops ..`,
  ]);
  expect(await memberships(world, "cost_center")).toEqual(["a 0410 ..", "alias 0410 ..", "left 1 .."]);
  expect(world.warnings).toEqual([expect.stringContaining("share 2 addresses")]);
  expect(await memberships(world, "team")).toContain("the_guest Red ..");
  expect(await memberships(world, "lead")).toContain("a lead@example.com ..");
  const [signIn, first] = mock.requests;
  expect(Object.fromEntries(new URLSearchParams(signIn.body))).toEqual({
    grant_type: "client_credentials",
    client_id: "app",
    client_secret: "entra&secret",
    scope: `${mock.url}/.default`,
  });
  expect(Object.fromEntries(first.url.searchParams)).toEqual({
    $top: "999",
    $select:
      "id,userPrincipalName,mail,displayName,accountEnabled,Department,employeeOrgData,onPremisesExtensionAttributes",
    $expand: "manager($select=mail)",
  });
});

test("Okta: all pages and those who left; later moves and departures keep the past", async () => {
  const { world, state, sync } = await oktaWorld(
    [staff("a", "Sales"), staff("b", "Sales"), staff("c", "Sales")],
    [staff("d", "Legal")],
  );
  await sync();
  expect((await sync()).changes).toEqual([]);
  state.users = [staff("a", "Ops"), staff("b", null)];
  await sync({ today: "2026-03-20" });
  expect(await memberships(world)).toEqual([
    "a Ops 2026-03-20..",
    "a Sales ..2026-03-19",
    "b Sales ..2026-03-19",
    "c Sales ..2026-03-19",
    "d Legal ..",
  ]);
});

test("Okta: a changed address keeps its person's past, and a shared one goes with the active account", async () => {
  const account = (id, login, department, email = `${login}@example.com`) => ({
    id,
    profile: { login: `${login}@example.com`, email, department },
  });
  const { world, state, sync } = await oktaWorld(
    [account("2", "old", "Sales")],
    [account("1", "gone", "Legal", "old@example.com")],
  );
  await sync();
  state.users = [account("2", "new", "Ops")];
  await sync({ today: "2026-03-20" });
  expect(await memberships(world)).toEqual([
    "gone Legal ..",
    "new Ops 2026-03-20..",
    "new Sales ..2026-03-19",
    "old Ops 2026-03-20..",
    "old Sales ..2026-03-19",
  ]);
});

test("a failed, partial or empty sync changes nothing", async () => {
  const many = Array.from({ length: 14 }, (_, n) => staff(`u${n}`, "Sales"));
  const { world, state, sync } = await oktaWorld(many);
  await sync();
  const before = await world.rows("membership_history");
  const elsewhere = await serve();
  const moved = many.map(({ id }) => staff(id, "Ops"));
  const cases: [object[], Answer, string][] = [
    [
      moved,
      { status: 503, headers: NOW },
      "Okta answered HTTP 503, after 2 tries. The directory was not changed.",
    ],
    [moved, { body: [], headers: { link: `<${elsewhere.url}/more>; rel="next"` } }, "another origin"],
    [moved, { body: { errorSummary: "?" } }, "not the expected JSON"],
    [[], undefined, "listed no users"],
    [[staff("u0", null)], undefined, "gave nobody a value for department"],
    [moved, { body: [] }, "12 of 14 users would lose their department"],
  ];
  for (const [users, secondPage, message] of cases) {
    Object.assign(state, { users, secondPage });
    await expect(sync()).rejects.toThrow(message);
  }
  await expect(sync({ env: {} })).rejects.toThrow("OKTA_API_TOKEN, which is empty or not set");
  expect([await world.rows("membership_history"), elsewhere.requests]).toEqual([before, []]);
  expect((await sync({ force: true })).changes).toHaveLength(14);
});

test("a sync keeps rows written with SQL, splits, and users whom it does not know", async () => {
  const { world, sync } = await oktaWorld([
    staff("a", "Sales"),
    staff("b", "Sales"),
    staff("c", "Sales"),
    staff("d", null),
  ]);
  await world.insert("user_info", [member("A", "Legal"), member("robot", "Ops")]);
  const lines = ["b@example.com,X,50", "b@example.com,Y,50", "c@example.com,X,", "d@example.com,X,"];
  await importUsers({
    ...world.options,
    file: world.file("u.csv", `Email,Department,Percent\n${lines.join("\n")}\n`),
  });
  await sync();
  expect(await memberships(world)).toEqual([
    "a Legal ..",
    "b X 50% ..",
    "b Y 50% ..",
    "c Sales 2026-03-11..",
    "c X ..2026-03-10",
    "d X ..",
    "robot Ops ..",
  ]);
  expect(world.warnings).toEqual([expect.stringContaining("Kept 2 values")]);
  expect((await sync({ overwrite: true })).changes.map(({ old_value }) => old_value)).toEqual([
    "Legal",
    "X 50%, Y 50%",
  ]);
});

const GROUPS = [
  { id: "g1", displayName: "dept-Sales", members: [{ value: "1" }, { value: "2" }, { value: "g3" }] },
  { id: "g2", displayName: "Auditors (EU)", members: [{ value: "2" }] },
  { id: "g3", displayName: "robots", members: [{ value: "4" }, { value: "g1" }] },
];
const RESOURCES = {
  Users: ["a", "b", "c"].map((name, n) => ({ id: String(n + 1), userName: `${name}@example.com` })),
  ServicePrincipals: [{ id: "4", applicationId: "app-1", displayName: "Nightly load" }],
  Groups: GROUPS.map(({ members, ...group }) => group),
};

function scim(base: string, missing = 0) {
  return ({ url, headers }: Received): Answer => {
    const basic = `Basic ${btoa("app:scim-secret")}`;
    if (url.pathname === "/oidc/accounts/acc/v1/token" && headers.authorization === basic)
      return { body: { access_token: "scim-secret" } };
    if (headers.authorization !== "Bearer scim-secret" || !url.pathname.startsWith(base))
      return { status: 403 };
    const [kind, id] = url.pathname.slice(base.length).split("/");
    if (id) return { body: GROUPS.find((group) => group.id === id) };
    const page = RESOURCES[kind].slice(Number(url.searchParams.get("startIndex")) - 1).slice(0, 2);
    return {
      body: { totalResults: RESOURCES[kind].length + missing, Resources: page.length ? page : undefined },
    };
  };
}

test("Databricks account: groups map to entities in the rules' order, nested groups included", async () => {
  const mock = await serve(scim("/api/2.0/accounts/acc/scim/v2/"));
  const entities = { department: [{ group: "auditors (eu)", value: "Audit" }, { group: "dept-*" }] };
  const databricks = {
    url: mock.url,
    account_id: "acc",
    client_id: "app",
    client_secret: { env: "SCIM_SECRET" },
    entities,
  };
  const world = await newWorld({}, { directory: { databricks } });
  await syncUsers({ ...world.options, env });
  expect(await memberships(world)).toEqual(["a Sales ..", "app-1 Sales ..", "b Audit .."]);
  mock.answer = scim("/api/2.0/accounts/acc/scim/v2/", 1);
  await expect(syncUsers({ ...world.options, env })).rejects.toThrow("sent 3 of its 4 Users");
});

test("Databricks workspace: 300 groups take no read each, and nested ones that the list lacks are fetched", async () => {
  const Groups = Array.from({ length: 300 }, (_, n) => ({
    id: `g${n}`,
    displayName: `dept-${n}`,
    members: [],
  }));
  Groups[299].members = [{ value: "1" }, { value: "unlisted" }, { value: "hidden", display: "Contractors" }];
  const mock = await serve(({ url }) => {
    const [kind, id] = url.pathname.split("/v2/")[1].split("/");
    if (id) return id === "unlisted" ? { body: { id, members: [{ value: "2" }] } } : { status: 404 };
    return {
      body: {
        Resources: { ...RESOURCES, Groups }[kind].slice(Number(url.searchParams.get("startIndex")) - 1),
      },
    };
  });
  const databricks = {
    url: mock.url,
    token: { env: "SCIM_SECRET" },
    entities: { department: [{ group: "dept-*" }] },
  };
  const world = await newWorld({}, { directory: { databricks } });
  const { changes } = await syncUsers({ ...world.options, env, dryRun: true });
  expect(changes.map((each) => `${each.user_name} ${each.new_value}`)).toEqual([
    "a@example.com 299",
    "b@example.com 299",
  ]);
  expect(mock.requests.filter(({ url }) => url.pathname.includes("/Groups/"))).toHaveLength(2);
  expect(world.warnings).toEqual([expect.stringContaining('1 nested group, such as "Contractors"')]);
});

test("Databricks workspace: service principals get their names, with or without an entity", async () => {
  const mock = await serve(scim("/api/2.0/preview/scim/v2/"));
  const world = await newWorld({}, { databricks: { host: mock.url }, directory: { databricks: {} } });
  await world.insert("cost_agg_day", [{ ...cost("", "1.00"), user_name: "app-1" }]);
  await syncUsers({ ...world.options, env: { DATABRICKS_TOKEN: "scim-secret" } });
  expect(await world.rows("cost_entity_user_day")).toMatchObject([
    { display_name: "Nightly load", organizational_entity_value: "(unassigned)" },
  ]);
});

test("without a provider only --if-configured succeeds, and a secret in the settings is refused unquoted", async () => {
  const world = await newWorld();
  expect((await world.cli("users", "sync", "--if-configured")).code).toBe(0);
  await expect(syncUsers(world.options)).rejects.toThrow("name no directory");
  world.setSettings({ directory: { okta: { url: (await serve()).url, token: "hunter2" } } });
  const { message } = await syncUsers(world.options).catch((error) => error);
  expect(message).toContain("directory.okta.token must say where the secret is kept");
  expect(message).not.toContain("hunter2");
});
