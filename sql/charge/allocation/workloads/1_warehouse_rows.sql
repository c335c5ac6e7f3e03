-- The rows of cost_origin_day that are to be split, in the columns of workload_day.
SELECT
  billing_date, account_id, workspace_id, warehouse_id, o.cloud, 'SQL' AS product, 'warehouse' AS resource_type,
  warehouse_id AS resource_id, d.warehouse_name AS resource_name, user_name,
  CASE WHEN user_name = '(unattributed)' THEN 'none' ELSE 'measured' END AS basis, o.currency_code, origin_type, origin_id,
  '' AS identity_name, o.dbu, o.dbu_cost, o.cloud_cost, o.statement_count
FROM {{origins}} o
JOIN {{scratch.days}} d USING (billing_date, account_id, workspace_id, warehouse_id)
