-- One note per day and currency with cloud cost that carries Databricks' tags but matches no usage. Its amount is
-- what is left out for that, and its resource one of the machines.
WITH unnamed AS (
  SELECT usage_date, upper(currency_code) AS currency_code, source_file, sum(cost) AS cost
  FROM {{scratch.cloud_rows}}
  WHERE coalesce(nullif(warehouse_id, ''), nullif(cluster_id, ''), instance_pool_id, '') = '' AND cost IS NOT NULL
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

SELECT
  'unplaced' AS kind, CAST(usage_date AS STRING) AS first_day, CAST(usage_date AS STRING) AS last_day,
  CAST(NULL AS STRING) AS account_id, CAST(NULL AS STRING) AS workspace_id, min(resource_id) AS resource_id,
  CAST(NULL AS STRING) AS quantity, currency_code AS detail, CAST(CAST(sum(cost) AS DECIMAL(38,6)) AS STRING) AS amount
FROM unmatched
WHERE usage_date >= {{from}} AND usage_date <= {{to}}
GROUP BY usage_date, currency_code
