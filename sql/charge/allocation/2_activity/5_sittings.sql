-- One row per warehouse, sender, origin and hours of starting and ending: the sums and maxima of the metrics, the
-- minutes of the first hour that were busy, and the last minute of all. Most later steps need no more of history than this.
-- Whatever follows from the texts alone is found after the grouping, on thousands of rows rather than millions.
WITH grouped AS (
  SELECT
    {{texts_of_group}}, detail_id, first_hour, end_hour, {{gathered_marks}}
    count(*) AS statement_count,
    max(ended_ms) AS ended_ms,
    bit_or(@minutes_from_to(first_minute - first_hour * 60, least(last_minute - first_hour * 60, 59))) AS first_mask,
    max(last_minute) AS last_minute,
    {{each metrics}} CAST(sum({{metric}}) AS BIGINT) AS sum_{{metric}}, max({{metric}}) AS max_{{metric}} {{end}}
  FROM (
    SELECT
      *, @hour_of(start_ms) AS first_hour, @hour_of(ended_ms) AS end_hour,
      @minute_of(start_ms) AS first_minute, @minute_of(end_ms - 1) AS last_minute
    FROM {{scratch.work}}
  ) AS timed
  GROUP BY {{by_texts}}, detail_id, first_hour, end_hour
)

SELECT
  {{each sender}} {{name}} {{end}}, detail_id, {{sender_key}} AS sender_key, first_hour, end_hour, {{finished_marks}}
  statement_count, ended_ms, first_mask, last_minute, {{each metrics}} sum_{{metric}}, max_{{metric}} {{end}}
FROM (SELECT *, @origin_type AS origin_type, @origin_id AS origin_id, div(end_hour, 24) AS end_day FROM grouped) AS described
