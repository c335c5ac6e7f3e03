-- One row per currency, with the cloud cost that carries Databricks' tags but matches no usage.
WITH unnamed AS (
  SELECT usage_date, upper(currency_code) AS currency_code, source_file, sum(cost) AS cost
  FROM {{scratch.cloud_rows}}
  WHERE coalesce(nullif(warehouse_id, ''), nullif(cluster_id, ''), instance_pool_id, '') = ''
  GROUP BY usage_date, upper(currency_code), source_file
),

unmatched AS (
  SELECT usage_date, currency_code, warehouse_id AS resource_id, cost
  FROM {{scratch.cloud_records}}
  WHERE warehouse_id <> '' AND account_id IS NULL AND workspace_id IS NULL
  UNION ALL
  -- Month-to-date exports restate each other.
  SELECT usage_date, currency_code, NULL, max(cost) FROM unnamed GROUP BY usage_date, currency_code
  {{machines}}
)

SELECT currency_code, min(resource_id) AS example, CAST(CAST(sum(cost) AS DECIMAL(38,2)) AS STRING) AS amount
FROM unmatched
WHERE usage_date >= {{from}} AND usage_date <= {{to}}
GROUP BY currency_code
HAVING CAST(sum(cost) AS DECIMAL(38,2)) <> 0
