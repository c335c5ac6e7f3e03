-- One row per day, currency and cluster or pool with cloud cost.
SELECT
  usage_date, machine_type, machine_id, currency_code,
  max(account_id) AS account_id, max(workspace_id) AS workspace_id, max(cloud) AS cloud, sum(cost) AS cost,
  -- Rows with an id are Databricks' own, and those without a delivery were remembered without their cloud account.
  max(CASE WHEN record_id IS NULL AND delivery IS NOT NULL THEN coalesce(cloud_account, '') END) AS cloud_account
FROM (
  SELECT
    usage_date, currency_code, account_id, workspace_id, cloud, cost, record_id, delivery, cloud_account,
    CASE WHEN cluster_id <> '' THEN 'cluster' ELSE 'pool' END AS machine_type,
    coalesce(cluster_id, instance_pool_id) AS machine_id
  FROM {{scratch.cloud_records}}
  WHERE coalesce(cluster_id, instance_pool_id) IS NOT NULL AND {{is_account_day}}
    AND usage_date NOT IN (SELECT usage_date FROM {{scratch.days_as_stored}})
) AS records
GROUP BY usage_date, machine_type, machine_id, currency_code
