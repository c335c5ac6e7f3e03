-- One row per warehouse-day and unbroken spell for which an origin of a user is present: from the minute that
-- a statement starts until the auto-stop after it has run out. A statement kept apart counts as an origin.
WITH days AS (
  SELECT
    b.day_key, b.warehouse_key, b.warehouse_id, s.auto_stop_minutes,
    @minute_of(b.start_ms) AS day_start, @minute_of(b.end_ms - 1) + 1 AS day_end
  FROM {{scratch.batch_bills}} b
  JOIN {{scratch.auto_stops}} s ON s.day_key = b.day_key
),

strides AS (
  SELECT warehouse_id, min(least(coalesce(nullif(auto_stop_minutes, 0), 60) + 1, 60)) AS stride
  FROM days
  GROUP BY warehouse_id
),

-- Busy minutes within one auto-stop of each other are of one spell. Merging those first leaves few to sort.
pieces AS (
  SELECT
    sender_key, detail_id, first_hour, last_minute,
    first_mask & @minutes_from_to(n * stride, least(n * stride + stride - 1, 59)) AS mask
  FROM (
    SELECT w.*, s.stride, explode(sequence(0, div(59, s.stride))) AS n
    FROM {{scratch.sittings}} w
    JOIN strides s ON s.warehouse_id = w.warehouse_id
  ) AS strided
),

bursts AS (
  SELECT
    sender_key, detail_id,
    first_hour * 60 + @first_minute_in(mask) AS first_minute,
    CASE WHEN @has_minute(mask, 59) THEN last_minute ELSE first_hour * 60 + @last_minute_in(mask) END AS last_minute
  FROM pieces
  WHERE mask > 0
),

senders AS (
  SELECT
    *,
    min(activity_key) OVER (PARTITION BY warehouse_key, user_name) AS person_key,
    min(activity_key) OVER (
      PARTITION BY warehouse_key, user_name, origin_type, coalesce(nullif(origin_id, ''), '(unknown)'), detail_id
    ) AS origin_key
  FROM {{scratch.activity}}
),

-- Each day goes by its own auto-stop. With 0 the warehouse never stops, so whoever uses it is there all day.
stays AS (
  SELECT
    d.day_key, a.person_key, a.origin_key, a.activity_key,
    CASE WHEN d.auto_stop_minutes = 0 THEN d.day_start ELSE greatest(w.first_minute, d.day_start) END AS start_minute,
    CASE WHEN d.auto_stop_minutes = 0 THEN d.day_end ELSE least(w.last_minute + d.auto_stop_minutes + 1, d.day_end) END AS end_minute
  FROM bursts w
  JOIN senders a ON @same_activity
  JOIN days d ON d.warehouse_key = a.warehouse_key
  WHERE w.first_minute < d.day_end AND w.last_minute + d.auto_stop_minutes >= d.day_start
),

marked AS (
  SELECT
    *,
    CASE WHEN start_minute <= max(end_minute) OVER (
      PARTITION BY day_key, origin_key ORDER BY start_minute ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
    ) THEN NULL ELSE start_minute END AS arrival
  FROM stays
),

dated AS (
  SELECT *, max(arrival) OVER (PARTITION BY day_key, origin_key ORDER BY start_minute) AS spell_start FROM marked
)

-- Any of the origin's rows of activity can carry the spell's cost, since the split adds them up.
SELECT day_key, person_key, min(activity_key) AS activity_key, spell_start, max(end_minute) AS spell_end
FROM dated
GROUP BY day_key, person_key, origin_key, spell_start
