// Who is shown which findings, in the secured views, the report and the dashboard.
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { withSession } from "../../../src/data/session.js";
import { openStore } from "../../../src/data/store/open.js";
import { report } from "../../../src/publish/report/report.js";
import { cost } from "../../charge/payers/directory/costs.js";
import {
  AFTER,
  BEFORE,
  fillStore,
  identityOf,
  rowsOf,
  securedFor,
  type Viewer,
} from "../../publish/access/account.js";
import { viewing } from "../../publish/dashboard/viewer.js";
import { embedded } from "../../publish/report/embedded.js";
import { useWorlds, type World } from "../../support/world.js";

const { newWorld } = useWorlds();
let world: World;

const { account_id, workspace_id, warehouse_id } = cost("ann", "1", AFTER);
const userOf = (name: string) => cost(name, "1", AFTER).user_name;
const finding = (evidence: string, user: string | null, resource_type = "warehouse") => ({
  ...{ kind: "spill", account_id, workspace_id, resource_type, resource_id: warehouse_id, evidence },
  ...{
    user_name: user && userOf(user),
    cost_involved: "9.00",
    currency_code: "USD",
    first_day: BEFORE,
    last_day: AFTER,
  },
});
const said = (rows: readonly { evidence: string }[]) => rows.map(({ evidence }) => evidence).sort();
const ALL = ["ann", "bob", "cluster", "eve", "warehouse"];

beforeAll(async () => {
  world = await newWorld();
  await fillStore(world);
  const day = { billing_date: AFTER, account_id, workspace_id, warehouse_id, currency_code: "USD" };
  await world.insert("finding", [
    ...["ann", "bob", "eve"].map((user) => finding(user, user)),
    finding("warehouse", null),
    finding("cluster", null, "cluster"),
  ]);
  await world.insert("query_metric_day", [
    {
      ...day,
      level: "warehouse",
      cost: "130",
      auto_stop_minutes: "15",
      auto_stop_basis: "known",
      is_serverless: "true",
    },
    { ...day, level: "user", user_name: userOf("eve"), cost: "100" },
  ]);
  await world.insert(
    "auto_stop_day",
    [
      ["5", "30"],
      ["10", "12.5"],
      ["15", "0"],
      ["20", "0"],
    ].map(([auto_stop_minutes, saving]) => ({ ...day, auto_stop_minutes, saving, extra_starts: "0" })),
  );
});

test("a reader sees their own findings, and those of users whose cost is wholly their entity's", () =>
  withSession(world.options, async ({ engine }) => {
    await openStore(engine, "read");
    const seen = (viewer: Viewer, name = "finding") =>
      rowsOf(engine, name, securedFor(name, identityOf(viewer)));
    const cases: [Viewer, string[]][] = [
      [{}, []],
      [{ user: userOf("bob") }, ["bob"]],
      // Bob moved away during the period, and Eve is split.
      [{ groups: ["sales-leads"] }, ["ann"]],
      [{ groups: ["c1-owners"] }, ["eve"]],
      [{ groups: ["planners", "eu"] }, []],
      [{ groups: ["auditors"] }, ["warehouse"]],
      [{ groups: ["finance"] }, ALL],
    ];
    for (const [viewer, expected] of cases)
      expect(said(await seen(viewer)), JSON.stringify(viewer)).toEqual(expected);
    expect(await seen({ groups: ["auditors"] }, "query_metric_day")).toMatchObject([{ level: "warehouse" }]);
    for (const name of ["query_metric_day", "auto_stop_day"])
      expect(await seen({ groups: ["sales-leads"] }, name)).toEqual([]);
  }));

test("an entity's report holds its own findings, and no replay of a whole warehouse", async () => {
  const held = async (options: object) =>
    (
      await embedded(
        (
          await report({ ...world.options, out: join(world.folder, "report.html"), ...options })
        ).path,
      )
    ).savings;
  const [whole, sales] = [await held({}), await held({ entity: "department=Sales" })];
  expect([said(whole.findings), whole.auto_stops.map((step) => step.cost)]).toEqual([
    ALL,
    ["100.00", "117.50", "130.00"],
  ]);
  expect([said(sales.findings), sales.auto_stops]).toEqual([["ann"], []]);
});

test("the dashboard lists the findings and charts the cost against the auto-stop", () =>
  viewing(world, async (viewer) => {
    expect(
      await viewer.select("savings_findings", { evidence: "evidence" }, { user_name: [userOf("eve")] }),
    ).toEqual([{ evidence: "eve" }]);
    expect(await viewer.costBy("savings_auto_stops", "trim(auto_stop)")).toEqual({
      "5 min": "100.00",
      "10 min": "117.50",
      "15 min (as set)": "130.00",
    });
  }));
