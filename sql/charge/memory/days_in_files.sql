-- DuckDB only. For each of some files, the first and last day that its statements bear on, and whether
-- each of them has both times, in order.
SELECT
  CAST(CAST(timestamp_millis(least(first_start_ms, first_end_ms) - {{reach_hours}} * @HOUR_MS) AS DATE) AS STRING) AS "from",
  CAST(CAST(timestamp_millis(greatest(last_start_ms, last_end_ms) + {{reach_hours}} * @HOUR_MS) AS DATE) AS STRING) AS "to",
  has_sound_times
FROM (
  SELECT
    unix_millis(min(start_time)) AS first_start_ms, unix_millis(min(end_time)) AS first_end_ms,
    unix_millis(max(start_time)) AS last_start_ms, unix_millis(max(end_time)) AS last_end_ms,
    count(*) = coalesce(count_if(start_time <= end_time), 0) AS has_sound_times
  FROM {{history}} AS source_rows
  WHERE {{is_new}}
  GROUP BY source_file
)
