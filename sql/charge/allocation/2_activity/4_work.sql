-- One row per statement, with the time it occupies, its origin and its cleaned metrics.
-- sender_key stands for the warehouse, day, sender and origin, which are slow to join on as text.
SELECT *, {{sender_key}} AS sender_key FROM (
  SELECT
    {{each texts}} {{name}} {{end}}, {{user_tag}} AS user_tag, @origin_type AS origin_type, @origin_id AS origin_id,
    {{detail_id}} AS detail_id, {{marks}}
    coalesce(end_time_ms, start_time_ms) AS ended_ms,
    @day_of(coalesce(end_time_ms, start_time_ms)) AS end_day,
    coalesce(start_time_ms, end_time_ms) AS start_ms,
    CASE WHEN end_time_ms > start_time_ms THEN end_time_ms ELSE coalesce(start_time_ms, end_time_ms) + 1 END AS end_ms,
    {{each metrics}} CASE WHEN {{metric}} > 0 THEN {{metric}} ELSE 0 END AS {{metric}} {{end}}
  FROM {{statements}}
) AS described
