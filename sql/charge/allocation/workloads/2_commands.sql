-- The same for the commands and tasks on shared clusters, from the rows of 2_statements.sql.
SELECT
  billing_date, account_id, workspace_id, resource_id, user_name, CAST(NULL AS STRING) AS origin_type, CAST(NULL AS STRING) AS origin_id,
  nullif(s.origin_type, 'application') AS workload_type, CASE WHEN s.origin_type <> 'application' THEN s.origin_id END AS workload_id,
  application, query_tags, statement_count, task_duration_ms, dbu_weight, cost_weight
FROM ({{statements}}) AS s
