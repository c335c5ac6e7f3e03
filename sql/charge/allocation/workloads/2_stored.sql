-- The same from the store, for bills whose work has gone from the sources.
SELECT
  billing_date, account_id, workspace_id, resource_id, user_name, origin_type, origin_id, workload_type, workload_id,
  application, query_tags, statement_count, task_duration_ms,
  abs(@in_hundredths(dbu)) AS dbu_weight, abs(coalesce(@in_hundredths(dbu_cost), 0)) AS cost_weight
FROM {{table.workload_day}} AS w
WHERE billing_date >= {{from}} AND billing_date <= {{to}} AND basis = 'measured' AND {{is_of_kind}}
