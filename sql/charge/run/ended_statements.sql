-- One row per statement that ended in a span of time, for a census.
SELECT *, @day_of(end_time_ms) AS end_day, @work_time({{did_work}}) AS work_ms
FROM (
  SELECT *, unix_millis(start_time) AS start_time_ms, unix_millis(end_time) AS end_time_ms
  FROM {{history}} AS source_rows
  WHERE end_time >= {{since}} AND end_time < {{until}}
) AS statements
