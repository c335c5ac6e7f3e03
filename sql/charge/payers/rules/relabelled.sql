-- The rows of workload_day for some days, with fresh ones in place of the stored for the warehouses that have any.
SELECT * FROM ({{fresh}}) AS fresh
UNION ALL
SELECT * FROM {{table.workload_day}} AS s
WHERE billing_date >= {{from}} AND billing_date <= {{to}} AND NOT EXISTS (
  SELECT 1 FROM ({{fresh}}) AS f
  WHERE f.billing_date = s.billing_date AND f.account_id = s.account_id AND f.workspace_id = s.workspace_id AND f.warehouse_id = s.warehouse_id
)
