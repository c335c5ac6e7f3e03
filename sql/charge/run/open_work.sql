-- The rows of source_day with work that no bill may cover: it has none, or is on the last day that has any.
SELECT
  source, CAST(day AS STRING) AS day, account_id, workspace_id, bill_id, row_count, digest,
  unix_millis(last_work_time) AS last_work_ms
FROM {{table.source_day}} AS s
WHERE last_work_time IS NOT NULL AND NOT EXISTS (
  SELECT 1 FROM (
    SELECT billing_date, bill_id, max(billing_date) OVER (PARTITION BY bill_id) AS last_billed
    FROM {{days}} AS all_days WHERE usage_row_count > 0
  ) AS d
  WHERE d.billing_date = s.day AND d.bill_id = s.bill_id AND d.billing_date < d.last_billed
)
