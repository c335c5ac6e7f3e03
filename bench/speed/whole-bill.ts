// 30 days of a synthetic account's whole bill, 250 usage rows a resource.
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { FOLDER } from "./inputs.js";
import { withDuckDb } from "./measure.js";

const PLACE = "'account' AS account_id, CAST(1000 + r % 10 AS STRING) AS workspace_id";

/** Of every 20 resources, one is a shared cluster with 500 commands. The 31st day is for the next run. */
const tablesOf = (resources: number): Record<string, string> => ({
  usage: `
    SELECT
      md5(r || ' ' || n) AS record_id, 'ORIGINAL' AS record_type, ${PLACE}, product AS sku_name, 'AWS' AS cloud,
      'DBU' AS usage_unit, start AS usage_start_time, start + INTERVAL 1 HOUR AS usage_end_time,
      CAST(start AS DATE) AS usage_date, CAST(hash(r, n) % 4000000 / 1e6 AS DECIMAL(38,18)) AS usage_quantity,
      product AS billing_origin_product,
      {
        warehouse_id: CAST(NULL AS STRING), cluster_id: CASE WHEN r % 20 < 12 THEN 'cluster-' || r END,
        job_id: CASE WHEN product = 'JOBS' THEN CAST(r AS STRING) END,
        job_name: CASE WHEN product = 'JOBS' THEN 'Job ' || r END,
        dlt_pipeline_id: CASE WHEN product = 'DLT' THEN md5('p' || r) END,
        endpoint_id: CASE WHEN product = 'MODEL_SERVING' THEN md5('e' || r) END
      } AS usage_metadata,
      { run_as: 'user' || r % 2000 || '@example.com' } AS identity_metadata,
      MAP { 'team': 'team-' || r % 40, 'environment': 'prod' } AS custom_tags
    FROM (
      SELECT
        r, n, TIMESTAMP '2026-06-01' + to_hours(n * 720 // 250) AS start,
        CASE WHEN r % 20 = 0 THEN 'ALL_PURPOSE' WHEN r % 20 < 14 THEN 'JOBS' WHEN r % 20 < 18 THEN 'DLT' ELSE 'MODEL_SERVING' END AS product
      FROM range(258) AS hours(n), range(${resources}) AS resources(r)
    )
    ORDER BY start`,
  prices: `
    SELECT
      unnest(['ALL_PURPOSE', 'JOBS', 'DLT', 'MODEL_SERVING']) AS sku_name, 'AWS' AS cloud, 'USD' AS currency_code,
      TIMESTAMP '2020-01-01' AS price_start_time, CAST(NULL AS TIMESTAMP) AS price_end_time, { "default": 0.55 } AS pricing`,
  commands: `
    SELECT
      ${PLACE}, TIMESTAMP '2026-06-01' + to_hours(n // 2 * 720 // 250) + to_minutes(CAST(hash(r, n) % 60 AS INT)) AS event_time,
      CAST(event_time AS DATE) AS event_date, 'notebook' AS service_name, 'runCommand' AS action_name,
      { email: 'user' || (r + hash(n) % 5) % 2000 || '@example.com' } AS user_identity,
      MAP { 'clusterId': 'cluster-' || r, 'commandId': r || ' ' || n, 'executionTime': '42.5' } AS request_params
    FROM range(500) AS commands(n), range(0, ${resources}, 20) AS clusters(r)`,
});

/** Gives its settings file. */
export async function wholeBill(resources: number): Promise<string> {
  const folder = join(FOLDER, `account-${resources}`);
  const config = join(folder, "chargeback.yml");
  if (existsSync(config)) return config;
  mkdirSync(join(folder, "exports"), { recursive: true });
  for (const [name, rows] of Object.entries(tablesOf(resources)))
    await withDuckDb((query) => query(`COPY (${rows}) TO '${folder}/exports/${name}.parquet'`));
  writeFileSync(
    join(folder, "exports/history.csv"),
    "statement_id,account_id,workspace_id,warehouse_id,executed_by,start_time,end_time,total_task_duration_ms,execution_duration_ms,compilation_duration_ms\n",
  );
  writeFileSync(config, "scope: account\n");
  return config;
}
