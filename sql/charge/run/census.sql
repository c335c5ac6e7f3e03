-- One row per warehouse-day of history, with how much it holds and when it last did work.
SELECT
  'history' AS source, @day_as_text(end_day) AS billing_date,
  coalesce(account_id, '(unknown)') AS account_id, coalesce(workspace_id, '(unknown)') AS workspace_id, warehouse_id,
  {{statement_count}} AS row_count, max(work_ms) AS last_work_ms
FROM ({{rows}}) AS counted
GROUP BY end_day, account_id, workspace_id, warehouse_id
