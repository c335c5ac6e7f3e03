-- product_day in the columns that every kind of bill has. Work is commands and tasks, and context is descriptions.
SELECT
  billing_date, account_id, workspace_id, @bill_of(product) AS bill_id, dbu, dbu_cost, cloud_cost, currency_code,
  CAST(NULL AS DECIMAL(38,2)) AS idle_dbu, CAST(NULL AS DECIMAL(38,2)) AS idle_cost,
  exact_quantity, unpriced_quantity, usage_row_count, priced_row_count, last_usage_time,
  command_count AS work_count, CAST(NULL AS TIMESTAMP) AS last_work_time, described_count AS context_count,
  busy_minutes, 0 AS busy_minutes_before, CAST(NULL AS STRING) AS idle_basis, CAST(NULL AS STRING) AS auto_stop_basis,
  'presence' AS method, settings
FROM {{table.product_day}} AS p
