-- What is known of the work behind those rows: one row per row of activity, with its workload, labels and weights.
SELECT
  d.billing_date, d.account_id, d.workspace_id, d.warehouse_id AS resource_id, a.user_name, a.origin_type,
  coalesce(nullif(a.origin_id, ''), '(unknown)') AS origin_id,
  {{workload_type}} AS workload_type, {{workload_id}} AS workload_id, {{application}} AS application, {{query_tags}} AS query_tags,
  w.statement_count, CASE WHEN w.statement_count > 0 THEN {{task_time}} ELSE 0 * {{task_time}} END AS task_duration_ms,
  w.dbu_weight, w.cost_weight
FROM {{scratch.weights}} w
JOIN {{scratch.activity}} a ON a.activity_key = w.activity_key
JOIN {{scratch.days}} d ON d.day_key = w.day_key
WHERE w.statement_count > 0 OR w.dbu_weight > 0 OR w.cost_weight > 0
