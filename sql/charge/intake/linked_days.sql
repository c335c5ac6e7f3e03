-- DuckDB only. Pairs of days on which one id stands, in the delivered usage of some days or in what is remembered near them.
WITH delivered AS (
  SELECT hash(record_id) AS id, usage_date FROM {{usage}} AS source_rows WHERE record_id IS NOT NULL AND {{is_changed}}
)

SELECT DISTINCT CAST(min(usage_date) AS STRING) AS "from", CAST(max(usage_date) AS STRING) AS "to"
FROM (
  FROM delivered
  UNION ALL
  SELECT hash(record_id) AS id, usage_date FROM {{seen}} WHERE {{is_near}} AND id IN (SELECT id FROM delivered)
)
GROUP BY id
HAVING min(usage_date) <> max(usage_date)
