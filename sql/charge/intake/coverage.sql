-- The days of which each source has held something.
SELECT DISTINCT source, CAST(day AS STRING) AS day FROM {{table.source_day}} AS s WHERE coalesce(row_count, 1) > 0
