-- The columns of a bill d that plans and doubts rest on, as text.
CAST(billing_date AS STRING) AS billing_date, account_id, workspace_id, bill_id,
CAST(d.dbu AS STRING) AS dbu, CAST(d.dbu_cost AS STRING) AS dbu_cost, CAST(d.cloud_cost AS STRING) AS cloud_cost,
d.currency_code, CAST(d.exact_quantity AS STRING) AS exact_quantity, CAST(d.unpriced_quantity AS STRING) AS unpriced_quantity,
d.usage_row_count, d.priced_row_count, d.work_count, d.context_count, d.busy_minutes, d.busy_minutes_before,
unix_millis(d.last_usage_time) AS last_usage_ms, unix_millis(d.last_work_time) AS last_work_ms,
d.idle_basis, d.method, d.settings, @is_assumed AS is_assumed
