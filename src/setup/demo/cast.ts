// Who works where in the synthetic account. Every name and id here is made up.
import type { Column, Row } from "../../base/sql/rows.js";

export interface AccountSize {
  readonly days: number;
  /** Warehouses whose history can be seen. One more runs in another region. */
  readonly warehouses: number;
  readonly users: number;
  /** The mean over a week. */
  readonly statementsPerDay: number;
  /** Adds dbt, Airflow and the rest of the bill, with the tables and columns that savings and the checks read. */
  readonly wholeBill?: boolean;
}

export const DEMO_SIZE: AccountSize = { days: 90, warehouses: 4, users: 24, statementsPerDay: 1500 };

export const USER_TAG = "end_user";
export const COST_CENTER_TAG = "cost_center";

const PRO = "PREMIUM_SQL_PRO_COMPUTE_US_EAST_N_VIRGINIA";
const SERVERLESS = "PREMIUM_SERVERLESS_SQL_COMPUTE_US_EAST_N_VIRGINIA";
const REMOTE = "PREMIUM_SERVERLESS_SQL_COMPUTE_EUROPE_IRELAND";

const KINDS = [
  { name: "Nightly loads", workspace: "1000000000000001", sku: PRO, dbuPerHour: 40, autoStop: 10 },
  { name: "BI dashboards", workspace: "1000000000000001", sku: SERVERLESS, dbuPerHour: 24, autoStop: 5 },
  { name: "Ad hoc analysis", workspace: "1000000000000002", sku: PRO, dbuPerHour: 24, autoStop: 20 },
  { name: "Data science", workspace: "1000000000000002", sku: SERVERLESS, dbuPerHour: 12, autoStop: 10 },
] as const;

/** Each department's people work on one kind of warehouse, and look at dashboards on another. */
export const DEPARTMENTS = [
  { name: "Sales", role: "sales.analyst", kind: 2, origin: "editor" },
  { name: "Marketing", role: "marketing.analyst", kind: 2, origin: "genie_space" },
  { name: "Finance", role: "finance.analyst", kind: 2, origin: "editor" },
  { name: "Engineering", role: "data.engineer", kind: 0, origin: "notebook" },
  { name: "Data Science", role: "data.scientist", kind: 3, origin: "notebook" },
] as const;

export const PRINCIPALS = {
  load: { name: "00000000-0000-4000-8000-00000000e71a", label: "Nightly load (service principal)" },
  bi: { name: "00000000-0000-4000-8000-0000000000b1", label: "BI tool (service principal)" },
  dbt: { name: "00000000-0000-4000-8000-000000000db7", label: "dbt (service principal)" },
  airflow: { name: "00000000-0000-4000-8000-0000000000af", label: "Airflow (service principal)" },
} as const;
export const POLLER = "uptime.poller@example.com";

export interface Person {
  readonly email: string;
  readonly department: (typeof DEPARTMENTS)[number];
}

export function people({ users }: AccountSize): Person[] {
  return Array.from({ length: users }, (_, n) => {
    const department = DEPARTMENTS[n % DEPARTMENTS.length] as Person["department"];
    return { email: `${department.role}${Math.floor(n / DEPARTMENTS.length) + 1}@example.com`, department };
  });
}

interface Listing {
  readonly columns: readonly Column[];
  readonly rows: readonly Row[];
}

/** Text stays text; a number is an integer. */
function listing(items: readonly Readonly<Record<string, string | number>>[]): Listing {
  const columns = Object.entries(items[0] ?? {}).map(
    ([name, held]): Column => ({ name, type: typeof held === "number" ? "BIGINT" : "STRING" }),
  );
  const asText = (item: object): Row =>
    Object.fromEntries(Object.entries(item).map(([key, held]) => [key, String(held)]));
  return { columns, rows: items.map(asText) };
}

export function warehouses(size: AccountSize): Listing {
  const local = Array.from({ length: size.warehouses }, (_, n) => {
    const kind = KINDS[n % KINDS.length] as (typeof KINDS)[number];
    return {
      ...kind,
      name: n < KINDS.length ? kind.name : `${kind.name} ${Math.floor(n / KINDS.length) + 1}`,
      remote: 0,
    };
  });
  const remote = {
    name: "EU reporting",
    workspace: "1000000000000003",
    sku: REMOTE,
    dbuPerHour: 6,
    autoStop: 10,
    remote: 1,
  };
  return listing(
    [...local, remote].map((warehouse, n) => ({
      ...warehouse,
      warehouse: n,
      id: `5a3c${n.toString(16).padStart(12, "0")}`,
    })),
  );
}

/** A stream of statements: `perDay` on a weekday, within `hours` from `fromHour`, each lasting about `ms`. */
const STREAM = {
  /** Its query tags, as JSON. */
  tags: "null",
  application: "Databricks SQL Editor",
  periodic: 0,
  weekendPercent: 8,
  fromHour: 7,
  hours: 11,
  cores: 4,
};

/** One model names no cost centre, and one has lost its leading zero. */
const DBT_MODELS = [
  { model: "campaign_attribution", center: "0430", ms: 420_000 },
  { model: "web_sessions", center: "0430", ms: 180_000 },
  { model: "sales_pipeline", center: "410", ms: 240_000 },
  { model: "customer_segments", center: "0960", ms: 150_000 },
  { model: "revenue", center: "0120", ms: 120_000 },
  { model: "stg_orders", center: undefined, ms: 200_000 },
];

export const AIRFLOW_DAG = "ledger_feed";

/** What dbt and Airflow send each night, marked as they mark it. */
const TOOLS = [
  ...DBT_MODELS.map(({ model, center, ms }) => ({
    user: PRINCIPALS.dbt.name,
    application: "dbt",
    tags: JSON.stringify({ "@@dbt_model_name": model, [COST_CENTER_TAG]: center }),
    ms,
  })),
  ...["extract", "match_payments", "publish"].map((task) => ({
    user: PRINCIPALS.airflow.name,
    application: "Airflow",
    tags: JSON.stringify({ airflow_dag_id: AIRFLOW_DAG, airflow_task_id: task }),
    ms: 60_000,
  })),
];

export function streams(size: AccountSize): Listing {
  const ofKind = (kind: number): number[] => {
    const all = Array.from({ length: size.warehouses }, (_, n) => n);
    const matching = all.filter((n) => n % KINDS.length === kind);
    return matching.length ? matching : all;
  };
  const around = { ...STREAM, periodic: 1, weekendPercent: 100 };
  const machines = [
    ...ofKind(0).map((warehouse) => ({
      ...around,
      warehouse,
      user: PRINCIPALS.load.name,
      origin: "job",
      application: "Databricks Jobs",
      perDay: 24,
      fromHour: 23,
      hours: 3,
      ms: 420_000,
      cores: 48,
    })),
    ...ofKind(1).map((warehouse) => ({
      ...around,
      warehouse,
      user: PRINCIPALS.bi.name,
      origin: "editor",
      application: "Power BI",
      perDay: 12,
      fromHour: 5,
      hours: 1,
      ms: 90_000,
      cores: 12,
    })),
    ...ofKind(2).map((warehouse) => ({
      ...around,
      warehouse,
      user: POLLER,
      origin: "alert",
      application: "Databricks Alerts",
      perDay: 96,
      fromHour: 0,
      hours: 24,
      ms: 400,
      cores: 1,
    })),
  ];
  const humans = people(size).flatMap(({ email, department }, n) => {
    const pick = (kind: number): number =>
      ofKind(kind)[Math.floor(n / DEPARTMENTS.length) % ofKind(kind).length] as number;
    const keenness = 1 + ((n * 7) % 5);
    const own = { ...STREAM, user: email, fromHour: 6 + (n % 4), warehouse: pick(department.kind) };
    const viewing = { ...own, warehouse: pick(1), ms: 1500, cores: 2 };
    return [
      { ...own, origin: department.origin, perDay: 3 * keenness, ms: 4000 + 3000 * (n % 4) },
      {
        ...viewing,
        origin: "dashboard",
        application: "Databricks SQL Dashboard",
        perDay: 2 * (6 - keenness),
      },
      {
        ...viewing,
        origin: "editor",
        user: PRINCIPALS.bi.name,
        tags: JSON.stringify({ [USER_TAG]: email }),
        application: "Power BI",
        perDay: 6,
      },
    ];
  });
  const weekly = (list: readonly { perDay: number; weekendPercent: number }[]): number =>
    list.reduce((total, stream) => total + (stream.perDay * (5 + stream.weekendPercent / 50)) / 7, 0);
  const scale = Math.max(size.statementsPerDay - weekly(machines), 0) / weekly(humans);
  const scaled = humans.map((stream) => ({ ...stream, perDay: Math.ceil(stream.perDay * scale) }));
  const nightly = { ...around, warehouse: 0, origin: "editor", perDay: 6, fromHour: 0, hours: 2, cores: 48 };
  const tools = size.wholeBill ? TOOLS.map((tool) => ({ ...nightly, ...tool })) : [];
  return listing([...machines, ...scaled, ...tools].map((stream, n) => ({ ...stream, stream: n })));
}
