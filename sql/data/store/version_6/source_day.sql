-- The days that each source has covered, and work without a bill, were notes in version 5. Neither has a digest.
SELECT
  detail AS source, CAST(timestamp_millis(CAST(day_number AS BIGINT) * @DAY_MS) AS DATE) AS day,
  '(unknown)' AS account_id, '(unknown)' AS workspace_id, '' AS bill_id, CAST(NULL AS BIGINT) AS row_count,
  '' AS digest, CAST(NULL AS TIMESTAMP) AS last_work_time
FROM (
  SELECT detail, explode(sequence(unix_date(first_day), unix_date(last_day))) AS day_number
  FROM {{table.run_note}} AS n
  WHERE kind = 'covered' AND detail <> 'account'
) AS covered
UNION
SELECT
  CASE WHEN @is_product(resource_id) THEN 'commands' ELSE 'history' END, first_day, account_id, workspace_id,
  coalesce(resource_id, ''), NULL, '', timestamp_millis(CAST(quantity AS BIGINT))
FROM {{table.run_note}} AS n
WHERE kind = 'worked'
UNION
SELECT * FROM {{table.source_day}} AS s
