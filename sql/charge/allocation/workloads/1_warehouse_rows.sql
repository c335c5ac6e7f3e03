-- The origins that are to be split, in the columns of workload_day.
SELECT
  billing_date, account_id, workspace_id, warehouse_id, cloud, 'SQL' AS product, 'warehouse' AS resource_type,
  warehouse_id AS resource_id, warehouse_name AS resource_name, user_name,
  CASE WHEN user_name = '(unattributed)' THEN 'none' ELSE 'measured' END AS basis, currency_code, origin_type, origin_id,
  '' AS identity_name, dbu, dbu_cost, cloud_cost, statement_count, task_duration_ms AS row_duration_ms
FROM {{origins}} AS o
