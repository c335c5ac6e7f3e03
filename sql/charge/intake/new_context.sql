-- DuckDB only. The days on which new events, or new settings of a resource, may hold: from the first new
-- row to the next remembered one after the last.
WITH fresh AS (
  SELECT {{id}} AS bill_id, min({{time_column}}) AS first_time, max({{time_column}}) AS last_time
  FROM (SELECT {{columns}} FROM {{source}} AS source_rows WHERE {{is_changed}} EXCEPT SELECT {{columns}} FROM {{seen}} WHERE {{is_changed}})
  GROUP BY 1
)

SELECT
  f.bill_id,
  CAST(CAST(f.first_time AS DATE) AS STRING) AS "from",
  coalesce(CAST(CAST(min(s.{{time_column}}) AS DATE) AS STRING), '9999-12-31') AS "to"
FROM fresh f
LEFT JOIN (SELECT *, {{id}} AS its_id FROM {{seen}}) s ON s.its_id = f.bill_id AND s.{{time_column}} > f.last_time
GROUP BY f.bill_id, f.first_time
