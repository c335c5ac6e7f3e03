-- The fresh rows of cost_resource_day, in the same columns.
SELECT
  billing_date, account_id, workspace_id, CAST(NULL AS STRING) AS warehouse_id, cloud, product, resource_type, resource_id,
  resource_name, user_name, basis, currency_code, CAST(NULL AS STRING) AS origin_type, CAST(NULL AS STRING) AS origin_id,
  CASE WHEN basis = 'identity' THEN user_name ELSE '' END AS identity_name, dbu, dbu_cost, cloud_cost,
  CAST(NULL AS BIGINT) AS statement_count
FROM {{scratch.new_cost_resource_day}}
