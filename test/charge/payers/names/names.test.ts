import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { InputError } from "../../../../src/base/errors.js";
import { sql } from "../../../../src/base/sql/sql.js";
import { loadContext } from "../../../../src/data/session.js";
import { importNames, run, syncNames } from "../../../../src/index.js";
import { pullNames } from "../../../../src/setup/pull/names.js";
import { jobInfo } from "../../../support/account-rows.js";
import { place, price, statement, usage } from "../../../support/rows.js";
import { useWorlds, type World } from "../../../support/world.js";
import { useWorkspaces } from "./workspace.js";

const { newWorld } = useWorlds();
const newWorkspace = useWorkspaces();
const HERE = place.workspace_id;

const stored = async (world: World) =>
  (await world.rows("workload_name")).map((row) =>
    Object.values(row)
      .map((cell) => cell ?? "-")
      .join(" "),
  );

/** On each day, etl's job 7 and dashboard d1 cost 1 and 3. */
const sourcesOf = (...days: string[]) => ({
  prices: [price({ amount: "1" })],
  usage: days.map((day) => usage({ dbu: "4", start: `${day} 10:00` })),
  history: days.flatMap((day) =>
    [{ job_info: { job_id: "7" } }, ...Array(3).fill({ dashboard_id: "d1" })].map((query_source) =>
      statement({ user: "etl", start: `${day} 10:00`, query_source }),
    ),
  ),
});

const shown = async (world: World, type: string) =>
  (
    await world.query(sql`SELECT DISTINCT CAST(billing_date AS STRING) AS day, workload_type, workload_name
      FROM cost_workload_day ORDER BY 1`)
  )
    .filter(({ workload_type }) => workload_type === type)
    .map(({ workload_name }) => workload_name);

async function pullFrom(world: World, today: string, ...workspaces) {
  const context = await loadContext({ ...world.options, today });
  mkdirSync(join(context.settings.source, "pulled"), { recursive: true });
  return pullNames(
    context,
    workspaces.map(({ env }) => ({ settings: context.settings.databricks, env })),
  );
}

test("a sync takes every page of every list, dates a rename, and keeps the names of what has gone", async () => {
  const workspace = await newWorkspace("42", {
    dashboards: { d1: "Sales", d2: `O'Brien's "best"`, d3: "Ops", d4: " " },
    oldDashboards: { l1: "One", l2: "Two", l3: "Three" },
    alerts: { a1: "Late" },
    oldAlerts: { a2: "Early" },
    spaces: { g1: "Ask" },
    jobs: { 7: "nightly", "9007199254740993": "an id that JSON rounds" },
  });
  const world = await newWorld();
  const sync = (today: string, more = {}) =>
    syncNames({ ...world.options, env: workspace.env, today, ...more });
  expect(await sync("2026-03-01", { dryRun: true })).toMatchObject({ added: 10, dry_run: true });
  expect(existsSync(join(world.folder, "chargeback.duckdb"))).toBe(false);
  expect(await sync("2026-03-01")).toMatchObject({ name_count: 10, added: 10, unlisted: [] });
  workspace.lists.dashboards = { d1: "Revenue" };
  expect(await sync("2026-03-05")).toMatchObject({ added: 0, renamed: 1, removed: 0 });
  expect(await sync("2026-03-06")).toMatchObject({ added: 0, renamed: 0, removed: 0 });
  expect(await stored(world)).toEqual([
    "alert a1 - Late 2026-03-01 workspace",
    "alert a2 - Early 2026-03-01 workspace",
    "dashboard d1 - Revenue 2026-03-05 workspace",
    "dashboard d1 - Sales 2026-03-01 workspace",
    `dashboard d2 - O'Brien's "best" 2026-03-01 workspace`,
    "dashboard d3 - Ops 2026-03-01 workspace",
    "dashboard l1 - One 2026-03-01 workspace",
    "dashboard l2 - Two 2026-03-01 workspace",
    "dashboard l3 - Three 2026-03-01 workspace",
    "genie_space g1 - Ask 2026-03-01 workspace",
    "job 7 42 nightly 2026-03-01 workspace",
  ]);
  expect(world.warnings).toEqual([]);
  expect(new Set(workspace.requests.map(({ method }) => method))).toEqual(new Set(["GET"]));
});

test("lists that are refused or missing give one warning, and the command stores the others", async () => {
  const workspace = await newWorkspace("42", { dashboards: { d1: "Sales" }, jobs: { 7: "nightly" } });
  Object.assign(workspace.refused, { spaces: 404, jobs: 403, oldDashboards: 404 });
  const world = await newWorld();
  Object.assign(world.options.env, workspace.env);
  const { code, stdout, stderr } = await world.cli("names", "sync");
  expect([code, stdout]).toEqual([0, "Read 1 name: 1 new.\n"]);
  expect(stderr).toMatch(/^Warning: .* did not list its Genie spaces, jobs, so .* HTTP 404.*\n$/);
  expect(stderr).not.toContain("synthetic-token");
});

test("a run takes in what pulls have listed in each workspace, each name from the day it was seen", async () => {
  const world = await newWorld(sourcesOf("2026-03-02", "2026-03-06", "2026-03-09"));
  const here = await newWorkspace(HERE, { dashboards: { d1: "Sales" }, jobs: { 7: "nightly" } });
  const other = await newWorkspace("42", { jobs: { 7: "another's" } });
  expect(await pullFrom(world, "2026-03-05", other, here)).toBe(3);
  here.lists.dashboards.d1 = "Revenue";
  expect(await pullFrom(world, "2026-03-09", here)).toBe(1);
  expect(await pullFrom(world, "2026-03-10", here)).toBe(0);
  await run(world.options);
  expect(await shown(world, "dashboard")).toEqual(["Sales", "Sales", "Revenue"]);
  expect(await shown(world, "job")).toEqual(["nightly", "nightly", "nightly"]);
  expect(world.warnings.filter((text) => /name|Skipped/.test(text))).toEqual([]);

  writeFileSync(join(world.folder, "exports/pulled/workload-names.json"), "[{");
  await run(world.options);
  expect(world.warnings).toContainEqual(expect.stringContaining("workload-names.json is damaged"));
  expect(await shown(world, "dashboard")).toEqual(["Sales", "Sales", "Revenue"]);
});

test("the jobs source dates each rename, its names outlast its rows, and a file beats it", async () => {
  const sources = sourcesOf("2026-03-02", "2026-03-06", "2026-03-09");
  const job = (name: string, day: string) => jobInfo({ job: "7", name, changed: `2026-03-${day}` });
  const jobs = [
    job("first", "03 08:00"),
    job("first", "04 08:00"),
    job("typo", "06 08:00"),
    job("second", "06 09:00"),
  ];
  const world = await newWorld({ ...sources, jobs }, { scope: "account" });
  await pullFrom(world, "2026-03-07", await newWorkspace(HERE, { jobs: { 7: "second" } }));
  await run(world.options);
  await world.setSources({ ...sources, jobs: [job("third", "09 08:00")] });
  await run(world.options);
  expect(await stored(world)).toEqual([
    `job 7 ${HERE} first 2026-03-03 jobs`,
    `job 7 ${HERE} second 2026-03-06 jobs`,
    `job 7 ${HERE} third 2026-03-09 jobs`,
  ]);
  expect(await shown(world, "job")).toEqual(["first", "second", "third"]);

  const name = (text: string) =>
    importNames({ ...world.options, file: world.file("names.csv", `Type,Id,Name\njob,7,${text}\n`) });
  expect(await name("Payroll")).toMatchObject({ added: 1 });
  expect(await shown(world, "job")).toEqual(["Payroll", "Payroll", "Payroll"]);
  expect(await name("")).toMatchObject({ removed: 1 });
  expect(await shown(world, "job")).toEqual(["first", "second", "third"]);
});

test("a rule on a name follows a sync, a file that beats it, and a run that takes in a pulled name", async () => {
  const rules = [
    {
      name: "Finance",
      when: { user: "etl", workload: ["dashboard:fin*", "job:fin*"] },
      charge: { department: "Finance" },
    },
  ];
  const world = await newWorld(sourcesOf("2026-03-02"), { rules });
  const paid = async () =>
    (
      await world.query(
        sql`SELECT CAST(sum(dbu_cost) AS STRING) AS cost FROM cost_entity_day WHERE organizational_entity_value = 'Finance'`,
      )
    )[0].cost;
  await run(world.options);
  expect(await paid()).toBe(null);
  const workspace = await newWorkspace(HERE, { dashboards: { d1: "Finance KPIs" } });
  await syncNames({ ...world.options, env: workspace.env });
  expect(await paid()).toBe("3.00");
  await importNames({
    ...world.options,
    file: world.file("names.yml", "- { type: AI/BI Dashboard, id: d1, name: Sales }\n"),
  });
  expect(await paid()).toBe(null);
  workspace.lists.jobs = { 7: "fin_close" };
  await pullFrom(world, "2026-03-11", workspace);
  await run(world.options);
  expect(await paid()).toBe("1.00");
});

test.each([
  ["Kind,Id,Name\njob,7,a", /needs the columns Type, Id and Name/],
  ["Type,Id,Name\njob,7,a\ndashbord,d1,b", /line 3, column "Type": "dashbord" is no type.*"dashboard"/],
  ["Type,Id,Name\nService principal,7,a", /line 2.*users import/],
  ["Type,Id,Name\njob,,a", /line 2, column "Id" is empty/],
  ["Type,Id,Name\njob,1.23457E+15,a", /line 2, column "Id".*rounded/],
  ["Type,Id,Name,Workspace\njob,7,a,prod", /line 2, column "Workspace": "prod" is no workspace's id/],
  ["Type,Id,Name\njob,7,a\nJob,7,b", /line 3: the job "7" has another name in line 2/],
])("%j is refused, and no store is made", async (text, message) => {
  const world = await newWorld();
  const error = await importNames({ ...world.options, file: world.file("names.csv", `${text}\n`) }).catch(
    (thrown) => thrown,
  );
  expect([error instanceof InputError, error.message]).toEqual([true, expect.stringMatching(message)]);
  expect(existsSync(join(world.folder, "chargeback.duckdb"))).toBe(false);
});
