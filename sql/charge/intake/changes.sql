-- The rows of source_day that a tally changes, as they become. A day whose rows have gone keeps its count.
WITH known AS (
  SELECT source, CAST(day AS STRING) AS day, account_id, workspace_id, bill_id, row_count, digest, last_work_time
  FROM {{table.source_day}} AS s
  WHERE {{is_compared}}
)

SELECT
  source, day, account_id, workspace_id, bill_id,
  CASE WHEN t.row_count > 0 OR k.digest IS NULL THEN t.row_count ELSE k.row_count END AS row_count,
  coalesce(t.digest, '') AS digest,
  greatest(t.last_work_ms, unix_millis(k.last_work_time)) AS last_work_ms,
  t.ingested,
  CASE
    WHEN t.row_count > coalesce(k.row_count, 0) THEN 'more'
    -- Digests of other columns cannot be compared.
    WHEN t.row_count = k.row_count AND split_part(t.digest, ':', 1) = split_part(k.digest, ':', 1)
      AND split_part(t.digest, ':', 2) <> split_part(k.digest, ':', 2) THEN 'rewritten'
  END AS change
FROM ({{tally}}) AS t
FULL JOIN known k USING (source, day, account_id, workspace_id, bill_id)
WHERE coalesce(t.digest, '') <> coalesce(k.digest, '')
