-- One row per warehouse-day with statements, with their number.
SELECT
  @day_as_text(end_day) AS billing_date, coalesce(account_id, '(unknown)') AS account_id,
  coalesce(workspace_id, '(unknown)') AS workspace_id, warehouse_id AS bill_id, CAST(sum(statement_count) AS BIGINT) AS row_count
FROM {{scratch.sittings}}
WHERE warehouse_id <> ''
GROUP BY end_day, account_id, workspace_id, warehouse_id
