-- warehouse_day in the columns that every kind of bill has. Work is statements, and context is events.
SELECT
  billing_date, account_id, workspace_id, warehouse_id AS bill_id, dbu, dbu_cost, cloud_cost, currency_code, idle_dbu, idle_cost,
  exact_dbu AS exact_quantity, unpriced_dbu AS unpriced_quantity, usage_row_count, priced_row_count, last_usage_time,
  statement_count AS work_count, last_statement_time AS last_work_time, event_count AS context_count,
  busy_minutes, busy_minutes_before, idle_basis, auto_stop_basis, method, settings
FROM {{table.warehouse_day}} AS w
