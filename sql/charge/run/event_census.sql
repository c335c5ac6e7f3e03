-- One row per warehouse and day with events, in the columns of census.sql.
SELECT
  'events' AS source, CAST(CAST(event_time AS DATE) AS STRING) AS billing_date, '' AS account_id, '' AS workspace_id, warehouse_id,
  count(DISTINCT event_type || coalesce(CAST(cluster_count AS STRING), '') || CAST(event_time AS STRING)) AS row_count,
  CAST(NULL AS BIGINT) AS last_work_ms
FROM {{events}} AS source_rows
WHERE event_time >= {{since}} AND event_time < {{until}}
GROUP BY CAST(event_time AS DATE), warehouse_id
