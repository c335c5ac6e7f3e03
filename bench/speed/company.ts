// A year of a synthetic company. Its cost is written straight into a store, since allocating it is not what is timed.
import { addDays } from "../../src/base/values/day.js";
import { TODAY } from "./inputs.js";

export const YEAR = { from: addDays(TODAY, -365), to: addDays(TODAY, -1) };
const MOVED_ON = addDays(TODAY, -136);
const PRINCIPALS = 10;
const WAREHOUSES = 50;

export interface Company {
  readonly users: number;
  readonly workloads: number;
  readonly divisions: number;
  readonly departments: number;
  readonly centers: number;
  readonly rules: number;
}

/** 2,000 users have 5,000 workloads, 500 units and 200 rules. */
export function companyOf(users: number): Company {
  const per = (count: number, least: number): number => Math.max(Math.round(users / count), least);
  const [divisions, departments] = [per(200, 2), per(22.2, 4)];
  return { users, workloads: per(0.4, 100), divisions, departments, centers: per(5, 8), rules: per(10, 10) };
}

const times = <T>(count: number, make: (n: number) => T): T[] =>
  Array.from({ length: count }, (_, n) => make(n));
const csv = (header: string, rows: readonly string[]): string => `${[header, ...rows].join("\n")}\n`;
export const center = ({ centers }: Company, n: number): string => String(n % centers).padStart(4, "0");
export const department = ({ departments }: Company, n: number): string => `Department ${n % departments}`;

/** One cost centre in twenty changes its department in the middle of a month. */
export function treeFile(company: Company): string {
  const row = (n: number, under: number, from = ""): string =>
    `Division ${(under % company.departments) % company.divisions},${department(company, under)},${center(company, n)},${from}`;
  const rows = times(company.centers, (n) => [row(n, n), ...(n % 20 ? [] : [row(n, n + 1, MOVED_ON)])]);
  return csv("Division,Department,Cost Center,From", rows.flat());
}

/** One person in twenty moves, and one in fifty is split. */
export function usersFile(company: Company): string {
  const people = times(company.users, (n) => {
    const row = (to: number, from: string, percent = ""): string =>
      `user${n}@example.com,${center(company, to)},${from},${percent}`;
    if (n % 50 === 1) return [row(n, YEAR.from, "60"), row(n + 1, YEAR.from, "40")];
    return [row(n, YEAR.from), ...(n % 20 ? [] : [row(n + 3, addDays(YEAR.from, 1 + (n % 360)))])];
  });
  const principals = ["dbt", "airflow", "etl"].flatMap((kind) =>
    times(PRINCIPALS, (n) => `${kind}-${n},${center(company, n)},${YEAR.from},`),
  );
  return csv("User,Cost Center,Start Date,Percent", [...people.flat(), ...principals]);
}

/** The first rule takes a tenth of dbt's cost on every day, and gives it to `favoured`. */
export function settingsOf(company: Company, favoured: string): object {
  const unit = (n: number): string => center(company, 7 * n);
  const kinds = [
    (n: number) => ({
      when: { user: "etl-*", workload: `job:team${n}_*` },
      charge: { cost_center: unit(n) },
    }),
    (n: number) => ({
      when: { user: "airflow-*", workload: [`airflow_task:dag${n}.*`, `airflow_task:dag${n + 1}.*`] },
      charge: { department: department(company, n) },
    }),
    (n: number) => ({
      when: { resource: `team${n}_*` },
      charge: { cost_center: { split: { [unit(n)]: 60, [center(company, 7 * n + 1)]: 40 } } },
    }),
    (n: number) => ({
      when: { tag: { project: `project-${n}` }, workspace: "workspace ?" },
      charge: { cost_center: unit(n) },
      from: MOVED_ON,
    }),
    (n: number) => ({
      when: { user: "dbt-*", query_tag: { cost_center: unit(n) }, workload: "dbt_model:*1" },
      charge: { cost_center: unit(n + 1) },
    }),
  ];
  const general = [
    { when: { user: "dbt-*" }, charge: { cost_center: { query_tag: "cost_center" } } },
    { when: { product: "JOBS", user: "etl-1" }, charge: { cost_center: { tag: "cost_center" } } },
    { when: { user: "etl-2" }, charge: { department: { share: "cost" } } },
    { when: { product: "NETWORKING" }, charge: { cost_center: { share: "cost" } } },
  ];
  const rules = [
    { when: { user: "dbt-0" }, charge: { cost_center: favoured } },
    ...times(company.rules - general.length - 1, (n) => kinds[n % kinds.length]?.(n)),
    ...general,
  ];
  return {
    scope: "account",
    directory: { tags: { cost_center: { keys: ["cost_center"] } } },
    finance: { spread: ["unattributed", "unassigned"], markup_percent: 5 },
    rules: rules.map((rule, n) => ({ name: `Rule ${n + 1}`, ...rule })),
  };
}

const PLACE = "billing_date, account_id, workspace_id, cloud, currency_code";
const SUMS = "sum(dbu) AS dbu, sum(dbu_cost) AS dbu_cost, sum(cloud_cost) AS cloud_cost";

/**
 * Of ten workloads, three are dbt models, one an Airflow task, two dashboards with two viewers, one a notebook and
 * three jobs. Each runs on four days in five. People's cost is scaled to be about 30% of all.
 */
const workOf = ({ users, workloads, centers, rules }: Company): string => `
  WITH kinds AS (
    SELECT
      w, w // 10 AS n, viewer,
      ['dbt_model', 'dbt_model', 'dbt_model', 'airflow_task', 'dashboard', 'dashboard', 'notebook', 'job', 'job', 'job'][w % 10 + 1] AS workload_type,
      workload_type = 'job' AS is_job,
      lpad(CAST(hash(w) % ${centers} AS STRING), 4, '0') AS center
    FROM range(${workloads}) AS workloads(w), range(2) AS viewers(viewer)
    WHERE viewer = 0 OR workload_type = 'dashboard'
  ),
  lines AS (
    SELECT
      w, viewer, workload_type,
      CASE workload_type
        WHEN 'dbt_model' THEN 'model_' || w WHEN 'airflow_task' THEN 'dag' || n % ${rules} || '.task' || w
        WHEN 'dashboard' THEN md5('dashboard' || w) ELSE CAST(800000000000 + w AS STRING)
      END AS workload_id,
      CASE
        WHEN workload_type = 'dbt_model' THEN 'dbt-' || n % ${PRINCIPALS} WHEN workload_type = 'airflow_task' THEN 'airflow-' || n % ${PRINCIPALS}
        WHEN is_job THEN 'etl-' || n % ${PRINCIPALS}
        ELSE 'user' || CASE WHEN workload_type = 'notebook' THEN 4 * n ELSE 4 * n + 2 * (w % 2) + viewer END % ${users} || '@example.com'
      END AS user_name,
      CASE WHEN is_job THEN 'JOBS' ELSE 'SQL' END AS product,
      CASE WHEN is_job THEN 'job' ELSE 'warehouse' END AS resource_type,
      CASE WHEN is_job THEN workload_id ELSE 'warehouse-' || n % ${WAREHOUSES} END AS resource_id,
      CASE WHEN is_job THEN 'team' || n % (2 * ${rules}) || '_load' || w ELSE 'Warehouse ' || n % ${WAREHOUSES} END AS resource_name,
      CAST(1000 + n % 10 AS STRING) AS workspace_id,
      CASE WHEN NOT is_job THEN resource_id END AS warehouse_id,
      CASE WHEN is_job THEN 'identity' ELSE 'measured' END AS basis,
      CASE workload_type WHEN 'dbt_model' THEN 'dbt' WHEN 'airflow_task' THEN 'Airflow' END AS application,
      CASE WHEN NOT is_job THEN if(application IS NULL, workload_type, 'application') END AS origin_type,
      CASE WHEN NOT is_job THEN coalesce(application, workload_id) END AS origin_id,
      CASE WHEN is_job THEN map_from_entries(list_filter(
        [('cost_center', if(w % 3 > 0, center, NULL)), ('project', 'project-' || hash(w, 1) % (2 * ${rules}))], lambda tag: tag[2] IS NOT NULL
      )) END AS tag_map,
      CASE WHEN workload_type = 'dbt_model' AND w % 7 > 0 THEN '{"cost_center":"' || center || '"}' END AS query_tags
    FROM kinds
    UNION ALL BY NAME
    SELECT
      ${workloads} + n AS w, 0 AS viewer, 'product' AS workload_type, 'NETWORKING' AS workload_id, '(unattributed)' AS user_name,
      'NETWORKING' AS product, 'product' AS resource_type, 'NETWORKING' AS resource_id, CAST(1000 + n AS STRING) AS workspace_id, 'none' AS basis
    FROM range(10) AS workspaces(n)
  )
  SELECT
    lines.* EXCLUDE (w, viewer), DATE '${YEAR.from}' + CAST(d AS INT) AS billing_date, 'account' AS account_id, 'AWS' AS cloud,
    'USD' AS currency_code, CAST(to_json(tag_map) AS STRING) AS tags,
    CAST((1 + hash(w, viewer, d, 1) % if(user_name LIKE 'user%', 1200, 2000)) / 100 AS DECIMAL(18,2)) AS dbu, dbu AS dbu_cost,
    CAST(dbu / 4 AS DECIMAL(18,2)) AS cloud_cost, CASE WHEN product = 'SQL' THEN 10 END AS statement_count
  FROM range(365) AS days(d), lines
  WHERE hash(w, viewer, d) % 5 > 0`;

const ROWS: Record<string, string> = {
  workload_day: "SELECT * EXCLUDE (tag_map) FROM work",
  cost_origin_day: `
    SELECT ${PLACE}, warehouse_id, user_name, origin_type, origin_id, ${SUMS}, sum(statement_count) AS statement_count
    FROM work WHERE product = 'SQL' GROUP BY ALL`,
  cost_agg_day: `
    SELECT ${PLACE}, warehouse_id, user_name, 'daily' AS method, ${SUMS}, sum(statement_count) AS statement_count
    FROM cost_origin_day GROUP BY ALL`,
  warehouse_day: `
    SELECT
      ${PLACE}, warehouse_id, replace(warehouse_id, 'warehouse-', 'Warehouse ') AS warehouse_name, method, ${SUMS},
      sum(statement_count) AS statement_count
    FROM cost_agg_day GROUP BY ALL`,
  cost_resource_day: `
    SELECT ${PLACE}, product, resource_type, resource_id, resource_name, user_name, basis, dbu, dbu_cost, cloud_cost
    FROM work WHERE product <> 'SQL'`,
  product_day: `SELECT ${PLACE}, product, ${SUMS} FROM cost_resource_day GROUP BY ALL`,
  resource_tag: `
    SELECT
      billing_date, account_id, workspace_id, resource_type, resource_id,
      unnest(map_keys(tag_map)) AS tag_key, unnest(map_values(tag_map)) AS tag_value
    FROM work`,
};

/** The statements that fill an empty store, day by day as runs would. */
export const fillingOf = (company: Company): string[] => [
  `CREATE TEMP TABLE work AS ${workOf(company)}`,
  ...Object.entries(ROWS).map(
    ([name, rows]) => `INSERT INTO ${name} BY NAME FROM (${rows}) ORDER BY billing_date`,
  ),
  `INSERT INTO workspace SELECT DISTINCT workspace_id, 'Workspace ' || right(workspace_id, 1) FROM product_day`,
  `INSERT INTO workload_name
    SELECT DISTINCT workload_type, workload_id, workspace_id, coalesce(if(product = 'JOBS', resource_name, NULL), 'Dashboard ' || left(workload_id, 6)),
      DATE '${YEAR.from}', if(product = 'JOBS', 'jobs', 'workspace')
    FROM work WHERE workload_type IN ('job', 'dashboard')`,
  `INSERT INTO computed_range VALUES ('${YEAR.from}', '${YEAR.to}')`,
  "DELETE FROM checkpoint",
  `INSERT INTO checkpoint VALUES ('${YEAR.to}')`,
];
