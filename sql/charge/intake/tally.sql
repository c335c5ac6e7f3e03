-- One row per source, day and bill, with a digest that changes with any row that bears on it, in whatever order they come.
-- Its parts stand for how the source is read, for the day's own rows, and for those around its edges.
WITH sums AS (
  SELECT
    source, reading, account_id, workspace_id, bill_id, own_day, first_day, last_day,
    sum(row_count) AS row_count, sum(digest) AS digest, max(work_ms) AS work_ms, max(ingested) AS ingested
  FROM ({{marks}}) AS marks
  GROUP BY source, reading, account_id, workspace_id, bill_id, own_day, first_day, last_day
),

-- One statement with a wild time must not stretch over centuries.
by_day AS (
  SELECT *, explode(sequence(greatest(first_day, own_day - 400), last_day)) AS day_number
  FROM sums
  WHERE greatest(first_day, own_day - 400) <= last_day
)

SELECT
  source, @day_as_text(day_number) AS day, coalesce(account_id, '(unknown)') AS account_id,
  coalesce(workspace_id, '(unknown)') AS workspace_id, coalesce(bill_id, '') AS bill_id,
  CAST(sum(CASE WHEN day_number = own_day THEN row_count ELSE 0 END) AS BIGINT) AS row_count,
  concat_ws(
    ':', reading, CAST(sum(CASE WHEN day_number = own_day THEN digest ELSE 0 END) AS STRING),
    CAST(sum(CASE WHEN day_number <> own_day THEN digest END) AS STRING)
  ) AS digest,
  max(CASE WHEN day_number = own_day THEN work_ms END) AS last_work_ms,
  CAST(max(ingested) AS STRING) AS ingested
FROM by_day
GROUP BY source, reading, day_number, coalesce(account_id, '(unknown)'), coalesce(workspace_id, '(unknown)'), coalesce(bill_id, '')
