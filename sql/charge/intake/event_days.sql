-- For each warehouse, the last day with events before some days, and the first after them.
SELECT
  bill_id, CAST(max(CASE WHEN day < {{from}} THEN day END) AS STRING) AS day_before,
  CAST(min(CASE WHEN day > {{to}} THEN day END) AS STRING) AS day_after
FROM {{table.source_day}} AS s
WHERE source = 'events' AND row_count > 0
GROUP BY bill_id
