-- For each day and currency, a note of the cloud cost with Databricks' tags that matches no usage, with one of its
-- resources, and a note of that which names none. And a note for each day that has only corrections.
WITH unmatched AS (
  SELECT usage_date, currency_code, warehouse_id AS resource_id, cost
  FROM {{scratch.cloud_records}}
  WHERE resource = '' OR (warehouse_id <> '' AND account_id IS NULL AND workspace_id IS NULL)
  {{machines}}
),

found AS (
  SELECT 'unplaced' AS kind, usage_date, min(resource_id) AS resource_id, currency_code, sum(cost) AS cost
  FROM unmatched
  GROUP BY usage_date, currency_code, resource_id IS NULL
  UNION ALL
  SELECT DISTINCT 'only_corrections', usage_date, NULL, NULL, NULL
  FROM {{scratch.cloud_lines}}
  WHERE lacks_own_period AND resource <> ''
)

SELECT
  kind, CAST(usage_date AS STRING) AS first_day, CAST(usage_date AS STRING) AS last_day,
  CAST(NULL AS STRING) AS account_id, CAST(NULL AS STRING) AS workspace_id, resource_id,
  CAST(NULL AS STRING) AS quantity, currency_code AS detail, CAST(CAST(cost AS DECIMAL(38,6)) AS STRING) AS amount
FROM found
WHERE usage_date >= {{from}} AND usage_date <= {{to}}
