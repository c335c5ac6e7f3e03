-- DuckDB only. One row per day on which statements ended, with their number.
SELECT @day_as_text(end_day) AS billing_date, count(*) AS row_count
FROM (
  SELECT @day_of(unix_millis(end_time)) AS end_day FROM {{history}} AS source_rows
  WHERE end_time >= {{since}} AND end_time < {{until}}
)
GROUP BY end_day
