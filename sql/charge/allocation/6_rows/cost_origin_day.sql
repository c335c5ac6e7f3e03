-- The rows of cost_origin_day for the batch, and after their columns what workload_day needs too.
SELECT
  d.billing_date, d.account_id, d.workspace_id, d.warehouse_id, o.user_name, o.origin_type, o.origin_id, d.cloud,
  CAST(o.dbu_part * 0.01 AS DECIMAL(38,2)) AS dbu,
  CAST(CASE WHEN d.dbu_cost IS NOT NULL THEN o.cost_part * 0.01 END AS DECIMAL(38,2)) AS dbu_cost,
  CAST(CASE WHEN d.cloud_cost IS NOT NULL THEN o.cloud_cost_part * 0.01 END AS DECIMAL(38,2)) AS cloud_cost,
  d.currency_code,
  o.statement_count, o.task_duration_ms, d.warehouse_name
FROM ({{split}}) o
JOIN {{scratch.days}} d ON d.day_key = o.day_key
