-- DuckDB only. Google only ever adds lines. A delivery that would replace a machine's day, but lacks the first lines
-- that another has of it, was cut out by export_time.
WITH beginnings AS (
  SELECT line_key, usage_date, source_file, reach, min(exported_at) AS exported_at FROM {{scratch.cloud_exports}}
  WHERE exported_at IS NOT NULL AND line_key IS NOT NULL
  GROUP BY ALL
)

SELECT
  CAST(usage_date AS STRING) AS day, arg_min(source_file, (exported_at, source_file)) AS earlier,
  arg_max(source_file, (reach, source_file)) AS later
FROM beginnings
GROUP BY line_key, usage_date
HAVING arg_max(exported_at, (reach, source_file)) > min(exported_at)
ORDER BY ALL
LIMIT 1
