-- DuckDB only. One row per file, with its number of rows and the first and last day that they bear on.
SELECT
  {{source}} AS source, source_file, count(*) AS row_count,
  @day_as_text(greatest(@day_of(unix_millis(least(min({{first}}), min({{last}}))) - {{reach_ms}}), unix_date({{from}}))) AS first_day,
  @day_as_text(least(@day_of(unix_millis(greatest(max({{first}}), max({{last}}))) + {{reach_ms}}), unix_date({{to}}))) AS last_day
FROM {{rows}} AS source_rows
GROUP BY source_file
