-- One row per statement and minute that it touches, with the metrics spread by overlap. Each is kept as
-- a whole part and trillionths, because sums of floating-point numbers depend on their order.
WITH keyed AS (
  SELECT a.activity_key, a.warehouse_key, w.start_ms, w.end_ms, {{each metrics}} w.{{metric}} {{end}}
  FROM {{scratch.work}} w
  JOIN {{scratch.activity}} a ON @same_activity
  WHERE w.end_ms > {{since_ms}} AND w.start_ms < {{until_ms}}
),

minutes AS (
  SELECT
    *,
    explode(
      sequence(@minute_of(greatest(start_ms, {{since_ms}})), @minute_of(least(end_ms, {{until_ms}}) - 1))
    ) AS minute_number
  FROM keyed
),

overlapping AS (
  SELECT
    *,
    CAST(least(end_ms, (minute_number + 1) * @MINUTE_MS) - greatest(start_ms, minute_number * @MINUTE_MS) AS DOUBLE) AS overlap_ms,
    CAST(end_ms - start_ms AS DOUBLE) AS duration_ms
  FROM minutes
),

spread AS (
  SELECT
    activity_key, warehouse_key, minute_number,
    {{each metrics}} CAST({{metric}} AS DOUBLE) * overlap_ms / duration_ms AS {{metric}} {{end}}
  FROM overlapping
)

SELECT
  activity_key,
  @minute_key(warehouse_key, minute_number) AS minute_key,
  {{each metrics}} @whole_part({{metric}}) AS whole_{{metric}}, @trillionths_part({{metric}}) AS rest_{{metric}} {{end}}
FROM spread
