-- cost_resource_day in the columns that the charges of every kind of bill have.
SELECT
  billing_date, account_id, workspace_id, @bill_of(product) AS bill_id, user_name,
  concat_ws(' ', resource_type, basis, resource_id) AS part, dbu, dbu_cost, cloud_cost,
  CAST(NULL AS DECIMAL(38,2)) AS idle_dbu, idle_cost,
  CAST(NULL AS DECIMAL(17,14)) AS percent_share, CAST(NULL AS BIGINT) AS statement_count, false AS is_adopted
FROM {{table.cost_resource_day}} AS c
