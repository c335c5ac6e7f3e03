-- As census, for the commands and tasks that ended on each workspace's shared clusters on a day that they were billed.
WITH billed AS (
  SELECT DISTINCT usage_date, account_id, workspace_id, bill_id, resource_id
  FROM {{scratch.usage_records}}
  WHERE bill_id = @bill_of('ALL_PURPOSE') AND resource_type = 'cluster' AND usage_date >= {{from}} AND usage_date <= {{to}}
)

SELECT
  CAST(b.usage_date AS STRING) AS billing_date,
  coalesce(b.account_id, '(unknown)') AS account_id, coalesce(b.workspace_id, '(unknown)') AS workspace_id,
  b.bill_id, count(*) AS row_count, max(unix_millis(c.start_time)) AS last_work_ms
FROM {{scratch.commands}} c
JOIN billed b
  ON b.resource_id = c.warehouse_id AND b.workspace_id IS NOT DISTINCT FROM c.workspace_id
  AND unix_date(b.usage_date) = @day_of(unix_millis(c.end_time))
GROUP BY b.usage_date, b.account_id, b.workspace_id, b.bill_id
