-- In place of `bills`: each day of a shared cluster on which something may have run.
SELECT
  p.part_key AS day_key,
  CAST(dense_rank() OVER (ORDER BY b.account_id, b.workspace_id, p.resource_id) AS INT) AS warehouse_key,
  b.billing_date, b.account_id, b.workspace_id, p.resource_id AS bill_id, p.resource_name AS warehouse_name,
  b.cloud, b.day_ms, b.currency_code,
  CAST(p.dbu * 0.01 AS DECIMAL(18,2)) AS dbu,
  CAST(p.cost * 0.01 AS DECIMAL(18,2)) AS dbu_cost,
  CAST(p.cloud_cost * 0.01 AS DECIMAL(18,2)) AS cloud_cost,
  0 AS exact_quantity, 0 AS unpriced_quantity, 1 AS usage_row_count, 1 AS priced_row_count, p.end_ms AS last_usage_ms,
  least(p.start_ms, b.day_ms) AS start_ms,
  greatest(p.end_ms, b.day_ms + @DAY_MS) AS end_ms,
  CASE WHEN p.auto_stop_minutes >= 0 THEN p.auto_stop_minutes ELSE {{auto_stop_minutes}} END AS auto_stop_minutes,
  CASE WHEN p.auto_stop_minutes >= 0 THEN 'known' ELSE 'assumed' END AS auto_stop_basis,
  1 AS base_clusters
FROM {{scratch.measured_parts}} p
JOIN {{scratch.product_bills}} b ON b.day_key = p.day_key
WHERE p.is_shared AND p.resource_id IN (SELECT warehouse_id FROM {{scratch.commands}})
