-- One row per day, currency and cluster or pool with cloud cost.
-- Where usage has expired, cloud cost could no longer find what it was stored with.
WITH expired AS (
  SELECT usage_date FROM (
    SELECT billing_date AS usage_date, usage_row_count AS row_count FROM {{table.product_day}} AS seen
    WHERE billing_date >= {{from}} AND billing_date <= {{to}} AND NOT ({{forgotten}})
    UNION ALL
    SELECT usage_date, -count(*) FROM {{scratch.usage_records}} WHERE @is_product(bill_id) GROUP BY usage_date
  ) AS counts
  GROUP BY usage_date
  HAVING sum(row_count) > 0
)

SELECT
  usage_date, machine_type, machine_id, currency_code,
  max(account_id) AS account_id, max(workspace_id) AS workspace_id, max(cloud) AS cloud, sum(cost) AS cost
FROM (
  SELECT
    *,
    CASE WHEN cluster_id <> '' THEN 'cluster' ELSE 'pool' END AS machine_type,
    coalesce(nullif(cluster_id, ''), instance_pool_id) AS machine_id
  FROM {{scratch.cloud_records}}
  WHERE coalesce(warehouse_id, '') = '' AND {{is_account_day}} AND usage_date NOT IN (SELECT usage_date FROM expired)
) AS records
GROUP BY usage_date, machine_type, machine_id, currency_code
