-- DuckDB only. As footer_times, from the rows of any files.
SELECT
  source_file, count(*) AS row_count, least(min({{first}}), min({{last}})) AS earliest,
  greatest(max({{first}}), max({{last}})) AS latest, true AS is_known
FROM {{rows}} AS source_rows
GROUP BY source_file
