-- The rows of cloud cost, each with its billing period, and with one resource at most: a warehouse's machines may
-- name a cluster too, and a cluster's their pool.
SELECT
  record_id, account_id, workspace_id, nullif(warehouse_id, '') AS warehouse_id,
  CASE WHEN coalesce(warehouse_id, '') = '' THEN nullif(cluster_id, '') END AS cluster_id,
  CASE WHEN coalesce(nullif(warehouse_id, ''), cluster_id, '') = '' THEN nullif(instance_pool_id, '') END AS instance_pool_id,
  coalesce(
    'warehouse ' || nullif(warehouse_id, ''), 'cluster ' || nullif(cluster_id, ''), 'pool ' || nullif(instance_pool_id, ''), ''
  ) AS resource,
  upper(cloud) AS cloud, usage_date, cost, upper(currency_code) AS currency_code,
  CAST(date_trunc('month', coalesce(billing_period, usage_date)) AS DATE) AS billing_period,
  nullif(cloud_account, '') AS cloud_account, nullif(machine_id, '') AS machine_id,
  coalesce(nullif(cluster_tag, ''), nullif(cluster_id, '')) AS cluster_tag, is_amortized,
  delivery, export_reach, source_file
FROM ({{rows}}) AS source_rows
