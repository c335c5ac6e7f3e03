-- The rows of cost_day, with the two columns that only those of cost_agg_day have: warehouse_id and idle_dbu.
SELECT
  costs.billing_date,
  CAST(costs.account_id AS STRING) AS account_id,
  CAST(costs.workspace_id AS STRING) AS workspace_id,
  CAST(costs.warehouse_id AS STRING) AS warehouse_id,
  costs.cloud, costs.user_name, CAST(costs.dbu AS DECIMAL(38,2)) AS dbu, CAST(costs.dbu_cost AS DECIMAL(38,2)) AS dbu_cost,
  CAST(costs.cloud_cost AS DECIMAL(38,2)) AS cloud_cost, costs.idle_dbu, costs.idle_cost,
  costs.currency_code,
  'SQL' AS product,
  'warehouse' AS resource_type,
  CAST(costs.warehouse_id AS STRING) AS resource_id,
  bills.warehouse_name AS resource_name,
  CASE WHEN costs.user_name = '(unattributed)' THEN 'none' ELSE 'measured' END AS basis
FROM {{table.cost_agg_day}} AS costs
LEFT JOIN (SELECT * FROM {{table.warehouse_day}} WHERE warehouse_name IS NOT NULL) AS bills
  ON bills.billing_date = costs.billing_date AND bills.account_id = CAST(costs.account_id AS STRING)
  AND bills.workspace_id = CAST(costs.workspace_id AS STRING) AND bills.warehouse_id = CAST(costs.warehouse_id AS STRING)
UNION ALL
SELECT
  billing_date, account_id, workspace_id, CAST(NULL AS STRING), cloud, user_name, dbu, dbu_cost, cloud_cost,
  CAST(NULL AS DECIMAL(38,2)), idle_cost, currency_code, product, resource_type, resource_id, resource_name, basis
FROM {{table.cost_resource_day}}
