-- Spreads each usage interval over its minutes. One row per piece, a set of minutes within one hour
-- (the mask) that each carry minute_weight out of the interval_weight of the whole interval.
WITH running_hours AS (
  SELECT
    warehouse_key, clusters, start_ms, end_ms,
    explode(
      sequence(@hour_of(greatest(start_ms, {{since_ms}})), @hour_of(least(end_ms, {{until_ms}}) - 1))
    ) AS hour_number
  FROM {{scratch.cluster_spans}}
  WHERE clusters > 0 AND end_ms > start_ms AND end_ms > {{since_ms}} AND start_ms < {{until_ms}}
),

-- An hour in which no cluster is known to have run keeps its own bounds.
running_overlaps AS (
  SELECT
    u.day_key, u.warehouse_key, u.start_ms, u.end_ms, u.hour_number, u.nano_dbu, u.nano_cost,
    u.busy_mask, u.last_busy_minute, r.clusters,
    greatest(u.low_ms, r.start_ms - u.hour_number * @HOUR_MS) AS low_ms,
    least(u.high_ms, r.end_ms - u.hour_number * @HOUR_MS) AS high_ms,
    least(u.auto_stop_minutes, 59) AS longest_delay,
    -- An auto-stop of 0 means that the warehouse never stops.
    CASE
      WHEN u.auto_stop_minutes = 0 THEN 60
      ELSE least(greatest(u.last_busy_minute + u.auto_stop_minutes + 1 - u.hour_number * 60, 0), 60)
    END AS minutes_still_awake
  FROM {{scratch.usage_hours}} u
  LEFT JOIN running_hours r
    ON r.warehouse_key = u.warehouse_key AND r.hour_number = u.hour_number
    AND r.end_ms > u.hour_number * @HOUR_MS + u.low_ms AND r.start_ms < u.hour_number * @HOUR_MS + u.high_ms
),

-- The busy minutes with every delay up to the auto-stop. Each step doubles the delays that are covered.
within_1 AS (SELECT *, @with_delay(busy_mask, longest_delay, 1) AS mask_1 FROM running_overlaps),
within_3 AS (SELECT *, @with_delay(mask_1, longest_delay, 2) AS mask_3 FROM within_1),
within_7 AS (SELECT *, @with_delay(mask_3, longest_delay, 4) AS mask_7 FROM within_3),
within_15 AS (SELECT *, @with_delay(mask_7, longest_delay, 8) AS mask_15 FROM within_7),
within_31 AS (SELECT *, @with_delay(mask_15, longest_delay, 16) AS mask_31 FROM within_15),

awake_hours AS (
  SELECT
    *,
    @minute_of(low_ms) AS first_minute,
    @minute_of(high_ms - 1) AS last_minute,
    @minutes_from_to(@minute_of(low_ms), @minute_of(high_ms - 1))
      & (@with_delay(mask_31, longest_delay, 32) | @minutes_before(minutes_still_awake)) AS awake_mask
  FROM within_31
),

-- An interval goes by its events if it has any, else by the minutes that were awake, else by all of them.
judged AS (
  SELECT
    *,
    count(clusters) OVER of_interval > 0 AS is_measured,
    max(awake_mask) OVER of_interval > 0 AS was_awake
  FROM awake_hours
  WINDOW of_interval AS (PARTITION BY day_key, start_ms, end_ms)
),

-- An overlap has up to three parts. Its first and last minutes may be partial, those between are whole.
overlap_parts AS (
  SELECT
    *,
    explode(sequence(0, CASE WHEN is_measured THEN least(last_minute - first_minute, 2) ELSE 0 END)) AS part
  FROM judged
  WHERE CASE WHEN is_measured THEN clusters IS NOT NULL ELSE awake_mask > 0 OR NOT was_awake END
),

pieces AS (
  SELECT
    day_key, warehouse_key, start_ms, end_ms, hour_number, nano_dbu, nano_cost, busy_mask, last_busy_minute, is_measured,
    CASE
      WHEN NOT is_measured AND was_awake THEN awake_mask
      WHEN NOT is_measured THEN @minutes_from_to(first_minute, last_minute)
      WHEN part = 0 THEN @just_minute(first_minute)
      WHEN part = 1 THEN @just_minute(last_minute)
      ELSE @minutes_from_to(first_minute + 1, last_minute - 1)
    END AS mask,
    CASE
      WHEN NOT is_measured THEN 1
      WHEN part = 0 THEN clusters * (least(high_ms, (first_minute + 1) * @MINUTE_MS) - low_ms)
      WHEN part = 1 THEN clusters * (high_ms - last_minute * @MINUTE_MS)
      ELSE clusters * @MINUTE_MS
    END AS minute_weight,
    coalesce(clusters, 1) AS clusters
  FROM overlap_parts
)

SELECT *, CAST(sum(minute_weight * bit_count(mask)) OVER (PARTITION BY day_key, start_ms, end_ms) AS BIGINT) AS interval_weight
FROM pieces
