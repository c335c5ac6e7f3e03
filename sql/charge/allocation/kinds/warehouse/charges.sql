-- cost_agg_day in the columns that the charges of every kind of bill have. A row of another tool's has no method.
SELECT
  billing_date, coalesce(account_id, '(unknown)') AS account_id, coalesce(workspace_id, '(unknown)') AS workspace_id,
  coalesce(warehouse_id, '(unknown)') AS bill_id, user_name, '' AS part, dbu, dbu_cost, cloud_cost, idle_dbu, idle_cost,
  dbu_contribution_percent AS percent_share, statement_count, method IS NULL AS is_adopted
FROM {{table.cost_agg_day}} AS c
