-- The warehouses' stored cloud cost, as rows that reach no day. A day is then redone without losing its own.
SELECT
  CAST(NULL AS STRING) AS record_id, nullif(account_id, '(unknown)') AS account_id,
  nullif(workspace_id, '(unknown)') AS workspace_id, warehouse_id, cloud, billing_date AS usage_date,
  CAST(cloud_cost AS DECIMAL(38,18)) AS cost, currency_code, {{unknown}},
  billing_date - 1 AS export_reach, @REMEMBERED AS source_file
FROM {{table.warehouse_day}} AS seen
WHERE cloud_cost IS NOT NULL AND NOT ({{forgotten}})
