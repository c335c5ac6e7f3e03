-- The rows of source_day for some days, with those that have changed in place of the stored ones.
SELECT source, day, account_id, workspace_id, bill_id, row_count, digest, timestamp_millis(last_work_ms) AS last_work_time
FROM {{scratch.changed_days}} AS c
UNION ALL
SELECT * FROM {{table.source_day}} AS s
WHERE {{is_replaced}} AND NOT EXISTS (
  SELECT 1 FROM {{scratch.changed_days}} AS c
  WHERE c.source = s.source AND c.day = s.day AND c.account_id = s.account_id AND c.workspace_id = s.workspace_id AND c.bill_id = s.bill_id
)
