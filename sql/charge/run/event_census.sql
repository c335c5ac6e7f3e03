-- One row per warehouse and day with events, with their number.
SELECT
  CAST(CAST(event_time AS DATE) AS STRING) AS billing_date, warehouse_id AS bill_id,
  count(DISTINCT event_type || coalesce(CAST(cluster_count AS STRING), '') || CAST(event_time AS STRING)) AS row_count
FROM {{events}} AS source_rows
WHERE event_time >= {{since}} AND event_time < {{until}}
GROUP BY CAST(event_time AS DATE), warehouse_id
