-- DuckDB only. One row per file whose times are all known, with its number of rows and the first and last day that they bear on.
SELECT
  {{source}} AS source, source_file, CAST(sum(row_count) AS BIGINT) AS row_count,
  @day_as_text(greatest(@day_of(unix_millis(min(earliest)) - {{reach_ms}}), unix_date({{from}}))) AS first_day,
  @day_as_text(least(@day_of(unix_millis(max(latest)) + {{reach_ms}}), unix_date({{to}}))) AS last_day
FROM ({{times}}) AS times
GROUP BY source_file
HAVING bool_and(is_known)
