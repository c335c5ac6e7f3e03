// A seeded random company: its cost with the exports that give it, its tree, its people and its rules.
import { seeded } from "../../../bench/fairness/simulation.js";
import { addDays, type Day } from "../../../src/base/values/day.js";
import { clusterInfo, jobInfo, productUsage, taskRun, workspaceInfo } from "../../support/account-rows.js";
import { cloudCost, place, price, statement, usage, warehouseInfo } from "../../support/rows.js";
import {
  type Charge,
  type Company,
  NAMES,
  NOBODY,
  type Owner,
  type Rule,
  type Stint,
  type Unit,
} from "./reference.js";

export const MONTHS = ["2025-12", "2026-01", "2026-02", "2026-03"];
/** The 30 days up to 18 January hold the first of these, and those up to the 19th do not. */
const DAYS = [
  "2025-12-20",
  "2025-12-31",
  "2026-01-18",
  "2026-01-19",
  "2026-02-10",
  "2026-02-28",
  "2026-03-05",
];
const TURNS = [
  "2025-12-31",
  "2026-01-01",
  "2026-01-19",
  "2026-01-25",
  "2026-02-11",
  "2026-02-28",
  "2026-03-01",
];
const LONG_AGO = "2025-01-01";

/** Ops is on two levels, and 130 and 0130 are two units. Only the last cost centre has days outside the tree. */
export const VALUES = {
  division: ["North", "Ops"],
  department: ["Sales", "Finance", "Ops"],
  cost_center: ["0110", "0120", "0130", "130", "R7", "0150"],
  team: ["Red", "Blue", "Green"],
};
const MISSPELT = {
  division: ["north", "West"],
  department: ["SALES", "Legal"],
  cost_center: ["110", "r7", "00130", "150", "9999"],
  team: ["red"],
};
const TAG_KEYS = { division: "div", department: "dept", cost_center: "cc", team: "squad" };
const PEOPLE = ["ann", "bob", "eve", "joe"].map((name) => `${name}@example.com`);
const USERS = [...PEOPLE, "dbt-prod", "etl-prod"];
const [PROD, LAB] = [
  [place.workspace_id, "Prod"],
  ["2000000000000002", "Lab"],
];
const JOBS = { "101": "finance_close", "102": "finance_feed", "103": "scoring", "104": "refresh" };

const CONDITIONS = {
  user: ["dbt-prod", "ETL-*", "*-prod", "*@example.com", ["ann@*", "?o?@example.com"], "*"],
  workspace: ["prod", LAB[0], "l?b"],
  product: ["SQL", "JOBS", "networking", ["JOBS", "ALL_*"]],
  resource: ["w1", "shared*", "finance_*", "103", ["w2", "c1"]],
  workload: [
    "job:finance_*",
    "job:104",
    "dbt_model:*",
    "dbt_model:ORDERS",
    "airflow_task:daily.*",
    "dashboard:d1",
  ],
  application: ["dbt", "power*", ["Airflow", "DBT"]],
  tag: [{ env: "prod" }, { env: "*" }, { env: "DEV", cc: "*" }],
  query_tag: [{ project: "alpha" }, { project: "*a" }, { cc: "01*" }],
};

const before = (day: string): string => addDays(day as Day, -1);

export function randomCompany(seed: number) {
  const random = seeded(seed);
  const upTo = (most: number) => Math.floor(random() * (most + 1));
  const one = <T>(items: readonly T[]): T => items[upTo(items.length - 1)];
  const shuffled = <T>(items: readonly T[]): T[] =>
    items
      .map((item) => ({ item, order: random() }))
      .sort((a, b) => a.order - b.order)
      .map(({ item }) => item);
  const some = <T>(items: readonly T[], chance: number): T[] => items.filter(() => random() < chance);
  const each = <T>(keys: string[], make: (key: string) => T) =>
    Object.fromEntries(keys.map((key) => [key, make(key)]));

  const someNames = () => shuffled([...NAMES, "cost_center", "department"]).slice(0, one([1, 1, 2, 3]));
  const someDates = () => one([{}, {}, {}, { from: one(TURNS) }, { to: before(one(TURNS)) }]);
  const split = (values: string[]) => {
    const order = shuffled(values);
    const percents = one([[60, 40], [33.3, 66.7], ...(values.length > 2 ? [[50, 30, 20]] : [])]);
    return Object.fromEntries(percents.map((percent, n) => [order[n], percent]));
  };
  const labels = (chance: number, key: string, values: string[]): Record<string, string> => ({
    ...Object.fromEntries(
      some(NAMES, chance).map((name) => [TAG_KEYS[name], one([...VALUES[name], ...MISSPELT[name]])]),
    ),
    ...each(some([key], 0.6), () => one(values)),
  });
  const customTags = () => labels(0.3, "env", ["prod", "dev"]);
  const periods = (chance: number) =>
    [LONG_AGO, ...some(TURNS, chance)].map((from, n, all) => ({
      from,
      to: all[n + 1] && before(all[n + 1]),
    }));

  const jobTags = each(Object.keys(JOBS), customTags);
  const charges: Charge[] = [];
  const sources = {
    usage: [],
    history: [],
    cloud_cost: [],
    task_runs: [],
    prices: [price({ amount: 1 })],
    warehouses: [warehouseInfo({ name: "Shared SQL" }), warehouseInfo({ warehouse: "w2", name: "Spare" })],
    clusters: [clusterInfo({})],
    workspaces: [PROD, LAB].map(([workspace_id, name]) => workspaceInfo({ workspace_id, name })),
    jobs: Object.entries(JOBS).map(([job, name]) =>
      jobInfo({
        job,
        name,
        runAs: "etl-prod",
        tags: jobTags[job],
        ...(job === "103" && { workspace_id: LAB[0] }),
      }),
    ),
  };
  /** For each day, what bills the shared warehouse more: so much for each unit of work, which keeps the split exact. */
  const billMore = new Map<string, (rate: number, record_type?: string) => void>();

  function addQueries(day: string) {
    const senders = [
      ...["orders", "leads", "stock"].map((model) => ({
        user: "dbt-prod",
        application: "dbt",
        workload: `dbt_model:${model}`,
        marks: { "@@dbt_model_name": model },
      })),
      {
        user: "etl-prod",
        application: "Airflow",
        workload: "airflow_task:daily.load",
        marks: { airflow_dag_id: "daily", airflow_task_id: "load" },
      },
      ...PEOPLE.map((user) => ({
        user,
        application: "Power BI",
        workload: "application:Power BI",
        marks: {},
      })),
      { user: one(PEOPLE), application: "Databricks SQL Dashboard", workload: "dashboard:d1", marks: {} },
    ];
    const [tags, start] = [customTags(), `${day} 10:00`];
    const work = [senders[0], ...some(senders, 0.7)].map(({ user, application, workload, marks }) => {
      const [size, queryTags] = [1 + upTo(8), labels(0.5, "project", ["alpha", "beta", "core"])];
      sources.history.push(
        statement({
          ...{ user, start, task: 1000 * size, execution: 100 * size, compilation: 10 * size },
          client_application: application,
          query_tags: { ...marks, ...queryTags },
          query_source: { dashboard_id: workload === "dashboard:d1" ? "d1" : null },
        }),
      );
      const where = { day, workspace: PROD, product: "SQL", resource: ["w1", "Shared SQL"] };
      return {
        size,
        charge: {
          ...where,
          user,
          application,
          workload: [workload],
          tags,
          queryTags,
          dbu: 0,
          cloud: 3 * size,
        },
      };
    });
    const total = work.reduce((all, { size }) => all + size, 0);
    charges.push(...work.map(({ charge }) => charge));
    sources.cloud_cost.push(cloudCost({ day, cost: 3 * total }));
    billMore.set(day, (rate, record_type = "ORIGINAL") => {
      sources.usage.push(usage({ dbu: rate * total, start, custom_tags: tags, record_type }));
      for (const { size, charge } of work) charge.dbu += rate * size;
    });
    billMore.get(day)(10 + upTo(9));
  }

  /** A row of usage that is one charge. */
  function addRow(day: string, charge: Partial<Charge>, columns: object, job?: string) {
    const [own, { dbu = 20 + upTo(80), workspace = PROD, product }] = [customTags(), charge];
    const row = { product, dbu, start: `${day} 10:00`, tags: own, workspace_id: workspace[0] };
    sources.usage.push(productUsage({ ...row, ...columns }));
    charges.push({
      day,
      user: NOBODY,
      workspace,
      dbu,
      cloud: 0,
      tags: { ...jobTags[job], ...own },
      ...charge,
    } as Charge);
  }

  const ofJob = (job: string) => [`job:${job}`, `job:${JOBS[job]}`];
  function addJobRow(day: string, job: string, dbu = 20 + upTo(80), record_type = "ORIGINAL") {
    const [user, workspace] = job === "103" ? [PEOPLE[0], LAB] : ["etl-prod", PROD];
    const charge = {
      user,
      workspace,
      dbu,
      product: "JOBS",
      resource: [job, JOBS[job]],
      workload: ofJob(job),
    };
    addRow(day, charge, { ids: { job_id: job }, by: { run_as: user }, record_type }, job);
  }

  for (const day of DAYS) {
    addQueries(day);
    for (const job of some(["101", "101", "102", "103", "103"], 0.7)) addJobRow(day, job);
    const spare = {
      product: "SQL",
      resource: ["w2", "Spare"],
      workload: ["warehouse:w2", "warehouse:Spare"],
    };
    addRow(day, spare, { ids: { warehouse_id: "w2" } });
    addRow(day, { product: "NETWORKING", resource: ["NETWORKING"], workload: ["product:NETWORKING"] }, {});
    addRow(day, { product: "JOBS", resource: ["999"], workload: ["job:999"] }, { ids: { job_id: "999" } });
    const task = { user: "etl-prod", workload: ofJob("104"), jobTags: jobTags["104"] };
    addRow(
      day,
      { ...task, product: "ALL_PURPOSE", resource: ["c1", "Shared cluster"] },
      { ids: { cluster_id: "c1" } },
      "104",
    );
    sources.task_runs.push(taskRun({ job: "104", start: `${day} 10:00`, end: `${day} 11:00` }));
  }

  function tree(): Unit[] {
    const under = (level: string, parents: string[]) =>
      VALUES[level].flatMap((value: string) => {
        const all = periods(value === "0150" ? 0.4 : 0.15).map((days) => ({
          level,
          value,
          parent: one(parents),
          ...days,
        }));
        return value === "0150" ? [one(all)] : all;
      });
    return [
      ...VALUES.division.map((value) => ({ level: "division", value, parent: null })),
      ...under("department", VALUES.division),
      ...under("cost_center", VALUES.department),
    ];
  }

  function rule(n: number): Rule {
    const fields = shuffled(Object.keys(CONDITIONS)).slice(0, one([1, 1, 1, 2]));
    const payer = (name: string) =>
      one([
        ...[one<string>(VALUES[name]), one<string>(VALUES[name]), { split: split(VALUES[name]) }],
        ...[{ tag: TAG_KEYS[name] }, { query_tag: TAG_KEYS[name] }, { share: "cost" as const }],
      ]);
    const when = { user: "*", ...each(fields, (field) => one<string>(CONDITIONS[field])) };
    const charge = each(someNames(), payer);
    // A rule is refused if its unit is outside the tree on all of its days.
    return { name: `Rule ${n}`, when, charge, ...(!JSON.stringify(charge).includes("0150") && someDates()) };
  }

  /** A user keeps their entity names for good. The last person is in no directory. */
  const namesOf = each(USERS, () => [
    ...one([["cost_center"], ["cost_center"], ["department"], ["department", "cost_center"]]),
    "team",
  ]);
  function stints(): Stint[] {
    return USERS.filter((user) => user !== PEOPLE.at(-1)).flatMap((user) => {
      const days = periods(0.2);
      if (random() < 0.3)
        days.at(-1).to = one([...TURNS, "2026-03-02"].filter((day) => day >= days.at(-1).from));
      return namesOf[user].flatMap((name) => {
        const values = [...VALUES[name], MISSPELT[name].at(-1)];
        return days.map((period) => ({
          user,
          name,
          ...period,
          shares: random() < 0.3 ? split(values) : { [one(values)]: 100 },
        }));
      });
    });
  }

  const SUBJECTS = [
    { warehouse: "w2" },
    { warehouse: "*" },
    { resource: "999" },
    { product: "NETWORKING" },
    { product: "*" },
  ];
  return {
    one,
    upTo,
    some,
    shuffled,
    charges,
    sources,
    tree,
    stints,
    rules: () => Array.from({ length: 4 + upTo(7) }, (_, n) => rule(n)),
    owners: (): Owner[] =>
      some(SUBJECTS, 0.4).map((subject) => ({
        ...subject,
        entities: each(someNames(), (name) => one<string>(VALUES[name])),
        ...someDates(),
      })),
    tags: (): Company["tags"] =>
      each(some(NAMES, 0.7), (name) => ({
        keys: [TAG_KEYS[name]],
        values: name === "department" ? { legal: "Finance" } : {},
      })),
    /** Late usage on the shared warehouse, and a refund for a job. */
    correct() {
      billMore.get(one(DAYS))(one([-2, 1, 5]), "RESTATEMENT");
      addJobRow(one(DAYS), "102", -1 - upTo(60), "RESTATEMENT");
    },
  };
}
