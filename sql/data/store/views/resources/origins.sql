-- The rows of charges.sql, those of warehouses split by origin.
SELECT
  c.billing_date, c.account_id, c.workspace_id, c.warehouse_id, c.cloud, c.product, c.resource_type, c.resource_id,
  c.resource_name, c.user_name, c.basis, c.currency_code, o.origin_type, o.origin_id, o.statement_count,
  CAST(coalesce(o.dbu, c.dbu) AS DECIMAL(38,2)) AS dbu,
  CAST(coalesce(o.dbu_cost, c.dbu_cost) AS DECIMAL(38,2)) AS dbu_cost,
  CAST(coalesce(o.cloud_cost, c.cloud_cost) AS DECIMAL(38,2)) AS cloud_cost
FROM ({{charges}}) AS c
LEFT JOIN (SELECT * FROM {{table.cost_origin_day}} AS all_days WHERE {{in_days}}) AS o
  ON o.billing_date = c.billing_date AND o.account_id = c.account_id AND o.workspace_id = c.workspace_id
  AND o.warehouse_id = c.warehouse_id AND o.user_name = c.user_name
