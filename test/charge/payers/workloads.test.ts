import { expect, test } from "vitest";
import { sql, table } from "../../../src/base/sql/sql.js";
import { closeMonth, importUsers, run, verify } from "../../../src/index.js";
import {
  clusterInfo,
  command,
  jobInfo,
  pipelineInfo,
  productUsage,
  taskRun,
} from "../../support/account-rows.js";
import { DAY, price, statement, usage } from "../../support/rows.js";
import { useWorlds } from "../../support/world.js";
import { costBy } from "./paid.js";

const { newWorld } = useWorlds();
const prices = [price({ amount: 1 })];
const ACCOUNT = { scope: "account", directory: { tags: { department: { keys: ["team"] } } } };
const dbt = (model, more = {}) => ({ "@@dbt_model_name": model, ...more });
const sent = (task, query_tags, more = {}) =>
  statement({ user: "dbt-prod", task, execution: task, compilation: task, query_tags, ...more });

test("a statement's workload is its dbt model, its Airflow task or its origin, and only named tags are stored", async () => {
  const history = [
    sent(500, dbt("orders", { project: "a", secret: "x" })),
    sent(100, dbt("orders", { project: 'b "quoted"' })),
    sent(300, { airflow_dag_id: "daily", airflow_task_id: "load", airflow_run_id: "r1" }),
    sent(100, {}, { query_source: { dashboard_id: "d1" } }),
  ];
  const world = await newWorld(
    { prices, usage: [usage({ dbu: 10 })], history },
    { workloads: { query_tags: ["project"] } },
  );
  await run(world.options);
  expect(
    await costBy(
      world,
      "cost_workload_day",
      "workload_type",
      "workload_id",
      "query_tags",
      "task_duration_ms",
    ),
  ).toEqual({
    'dbt_model orders {"project":"a"} 500': "5.00",
    'dbt_model orders {"project":"b \\"quoted\\""} 100': "1.00",
    "airflow_task daily.load 300": "3.00",
    "dashboard d1 100": "1.00",
  });
});

test.each(["daily", "timeline", "presence"])(
  "under %s, labels change no row of users or origins",
  async (method) => {
    const sources = (tags) => ({
      prices,
      usage: [usage({ dbu: 7 }), usage({ dbu: 23, start: "14:00" })],
      history: [
        sent(7, tags("early"), { end: "10:50" }),
        sent(7, tags("late"), { start: "14:00", end: "14:50" }),
        sent(3, tags("late too"), { start: "14:00", end: "14:50" }),
        sent(5, {}, { start: "14:00", end: "14:50", query_source: { dashboard_id: "d1" } }),
        sent(3, {}, { executed_by: "ann@example.com", start: "14:10" }),
      ],
    });
    const [plain, labelled] = [await newWorld(sources(() => ({}))), await newWorld(sources(dbt))];
    for (const world of [plain, labelled]) await run({ ...world.options, method });
    for (const name of ["cost_agg_day", "cost_origin_day"])
      expect(await labelled.rows(name)).toEqual(await plain.rows(name));

    const { history, ...rest } = sources(dbt);
    const alone = await newWorld({ ...rest, history: history.toSpliced(3, 1) });
    await run({ ...alone.options, method });
    // Alone in the cheap hour, it pays for that one, unless the whole day counts alike: 30 x 7 / 20.
    const models = await costBy(alone, "cost_workload_day", "workload_id");
    expect(models.early).toBe(method === "daily" ? "10.50" : "7.00");
  },
);

test("each usage row keeps its own tags, a refund and a mended tag included", async () => {
  const row = (dbu, team, more = {}) =>
    productUsage({
      product: "MODEL_SERVING",
      dbu,
      ids: { endpoint_id: "e1" },
      tags: team ? { team } : {},
      ...more,
    });
  const storage = (dbu, ids) => productUsage({ product: "DEFAULT_STORAGE", dbu, ids });
  const rows = [
    ...[row(90, "Sales"), row(10, "Ops", { start: "17:00" }), row(-5, "Legal"), row(2, null)],
    ...[
      row(7, "Slaes"),
      row(-7, "Slaes", { record_type: "RETRACTION" }),
      row(7, "Sales", { record_type: "RESTATEMENT" }),
    ],
    ...[storage(3, { catalog_id: "c1" }), storage(4, { catalog_id: "c1", table_id: "t1" })],
  ];
  const world = await newWorld({ prices, usage: rows, history: [] }, ACCOUNT);
  await run(world.options);
  expect(
    await costBy(
      world,
      "cost_entity_workload_day",
      "workload_type",
      "workload_id",
      "organizational_entity_value",
    ),
  ).toEqual({
    "endpoint e1 Sales": "97.00",
    "endpoint e1 Ops": "10.00",
    "endpoint e1 Legal": "-5.00",
    "endpoint e1 (unattributed)": "2.00",
    "catalog c1 (unattributed)": "3.00",
    "table t1 (unattributed)": "4.00",
  });
  expect((await verify(world.options)).ok).toBe(true);
});

test("a warehouse that is tagged anew at noon charges each tag its own hours", async () => {
  const rows = [
    usage({ dbu: 30, custom_tags: { team: "Sales" } }),
    usage({ dbu: 10, start: "15:00", custom_tags: { team: "Ops" } }),
  ];
  const world = await newWorld(
    { prices, usage: rows, history: [sent(1, {})] },
    { directory: ACCOUNT.directory },
  );
  await run(world.options);
  expect(await costBy(world, "cost_entity_day", "organizational_entity_value")).toEqual({
    Sales: "30.00",
    Ops: "10.00",
  });
});

test("a job's or pipeline's tags fill the keys that its rows lack, and come first on a shared cluster", async () => {
  const world = await newWorld(
    {
      prices,
      history: [],
      usage: [
        productUsage({ product: "DLT", dbu: 10, ids: { dlt_pipeline_id: "p1" }, tags: { env: "prod" } }),
        productUsage({
          product: "JOBS",
          dbu: 4,
          ids: { job_id: "j1" },
          by: { run_as: "etl" },
          tags: { Team: "Own" },
        }),
        productUsage({
          product: "ALL_PURPOSE",
          dbu: 60,
          ids: { cluster_id: "c1" },
          tags: { team: "Platform" },
        }),
      ],
      pipelines: [pipelineInfo({ tags: { team: "Sales", env: "dev" } })],
      jobs: [jobInfo({ runAs: "etl", tags: { team: "Marketing" } })],
      clusters: [clusterInfo()],
      task_runs: [taskRun({ start: "10:00", end: "11:00" })],
      commands: [command({ user: "ann@example.com", seconds: 3600 })],
    },
    ACCOUNT,
  );
  await importUsers({ ...world.options, file: world.file("u.csv", "Email,Department\netl,Data\n") });
  await run(world.options);
  expect(
    await costBy(
      world,
      "cost_entity_workload_day",
      "resource_id",
      "workload_type",
      "tags",
      "organizational_entity_value",
    ),
  ).toEqual({
    'p1 pipeline {"env":"prod","team":"Sales"} Sales': "10.00",
    'j1 job {"Team":"Own","team":"Marketing"} Own': "4.00",
    'c1 job {"team":"Platform"} Marketing': "30.00",
    'c1 notebook {"team":"Platform"} Platform': "30.00",
  });
});

test("an id stands for its person, a first record for the days before it, and a gateway for its endpoint", async () => {
  const gateway = (dbu, id) =>
    productUsage({
      product: "MODEL_SERVING",
      dbu,
      ids: { ai_gateway: { endpoint_id: id, endpoint_name: `${id} name` } },
      by: { run_by: "app" },
    });
  const shared_identities = [
    { tag: "viewer", principals: ["bi"] },
    { tag: "analyst", principals: ["hex"] },
  ];
  const world = await newWorld(
    {
      prices,
      usage: [
        usage({ dbu: 9 }),
        productUsage({ product: "JOBS", dbu: 5, ids: { job_id: "j1" } }),
        productUsage({ product: "ALL_PURPOSE", dbu: 2, ids: { cluster_id: "c1" } }),
        ...[gateway(3, "g1"), gateway(7, "g2")],
      ],
      history: [
        sent(1, { viewer: "E17", analyst: "cy@example.com" }, { executed_by: "bi" }),
        sent(1, { viewer: "E17", analyst: "cy@example.com" }, { executed_by: "hex" }),
        sent(1, { analyst: "cy@example.com" }, { executed_by: "bi" }),
      ],
      jobs: [jobInfo({ run_as: "4000000000000001" })],
      clusters: [clusterInfo({ changed: "2026-03-15" })],
    },
    { scope: "account", allocation: { shared_identities } },
  );
  await run(world.options);
  const people =
    "Email,Employee Id,Name,Department\nann@example.com,4000000000000001,,Sales\nbob@example.com,E17,Analyst,Ops\n";
  await importUsers({ ...world.options, file: world.file("u.csv", people) });
  expect(
    await costBy(
      world,
      "cost_entity_user_day",
      "resource_name",
      "display_name",
      "organizational_entity_value",
    ),
  ).toEqual({
    "Analyst Ops": "3.00",
    "cy@example.com (unassigned)": "3.00",
    "bi (unassigned)": "3.00",
    "Nightly ann@example.com Sales": "5.00",
    "Shared cluster owner@example.com (unassigned)": "2.00",
    "g1 name app (unassigned)": "3.00",
    "g2 name app (unassigned)": "7.00",
  });
});

test("a newly named key makes open days due, is a doubt where their history is gone, and comes when it is back", async () => {
  const days = ["2026-02-27", "2026-03-02", "2026-03-03", DAY];
  const history = days.map((day) => sent(1, { project: "a" }, { start: `${day} 10:00` }));
  const sources = { prices, usage: days.map((day) => usage({ dbu: 10, start: `${day} 10:00` })), history };
  const world = await newWorld(sources);
  await run(world.options);
  await closeMonth({ ...world.options, month: "2026-02" });
  const before = await world.rows("cost_agg_day");
  world.setSettings({ workloads: { query_tags: ["project"] } });
  await world.setSources({ ...sources, history: history.toSpliced(1, 1) });
  const labelled = () => costBy(world, "cost_workload_day", "billing_date", "query_tags");

  const { due, doubts, kept } = await run(world.options);
  expect(due.map((one) => `${one.billing_date} ${one.reason}`)).toEqual([
    "2026-03-02 labels",
    "2026-03-03 labels",
    `${DAY} recent`,
  ]);
  expect(kept).toEqual([]);
  expect(doubts.filter(({ kind }) => kind === "missing_labels")).toMatchObject([
    { first_day: "2026-03-02", last_day: "2026-03-02", amount: "10.00" },
  ]);
  expect(Object.keys(await labelled())).toEqual([
    "2026-02-27",
    "2026-03-02",
    '2026-03-03 {"project":"a"}',
    `${DAY} {"project":"a"}`,
  ]);
  expect((await run(world.options)).due).toHaveLength(1);

  await world.setSources(sources);
  expect((await run(world.options)).doubts.filter(({ kind }) => kind === "missing_labels")).toEqual([]);
  expect(await labelled()).toHaveProperty(['2026-03-02 {"project":"a"}'], "10.00");
  expect(await world.rows("cost_agg_day")).toEqual(before);
});

test("days stored without workloads get them from their origins, and the next run refines them unremarked", async () => {
  const start = "2026-03-02 10:00";
  const history = [sent(3, dbt("a"), { start }), sent(1, dbt("b"), { start }), sent(1, {})];
  const world = await newWorld({ prices, usage: [usage({ dbu: 8, start }), usage({ dbu: 1 })], history });
  await run(world.options);
  await world.execute(sql`DELETE FROM ${table("workload_day")}`);
  await world.execute(sql`DELETE FROM ${table("run_note")} WHERE kind = 'labels'`);
  expect(await costBy(world, "cost_workload_day", "workload_id")).toEqual({
    "Databricks SQL Editor": "9.00",
  });
  expect((await run(world.options)).due).toEqual([{ billing_date: DAY, reason: "recent" }]);
  expect(await costBy(world, "cost_workload_day", "workload_id")).toEqual({
    a: "6.00",
    b: "2.00",
    "Databricks SQL Editor": "1.00",
  });
});

test("a bill that is corrected after its history has gone keeps its workloads' shares", async () => {
  const start = "2026-03-02 10:00";
  const [first, today] = [
    usage({ dbu: 8, start }),
    { usage: usage({ dbu: 1 }), statement: sent(1, dbt("c")) },
  ];
  const history = [sent(3, dbt("a"), { start }), sent(1, dbt("b"), { start }), today.statement];
  const world = await newWorld({ prices, usage: [first, today.usage], history });
  await run(world.options);
  await world.setSources({
    prices,
    usage: [first, usage({ dbu: 4, start }), today.usage],
    history: [today.statement],
  });
  expect((await run(world.options)).reshared).toHaveLength(1);
  expect(await costBy(world, "cost_workload_day", "workload_id")).toEqual({
    a: "9.00",
    b: "3.00",
    c: "1.00",
  });
});
