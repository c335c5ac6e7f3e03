-- One row per warehouse and hour with a statement, with the set of its busy minutes.
WITH starting_hours AS (
  SELECT account_id, workspace_id, warehouse_id, first_hour, max(last_minute) AS last_minute, bit_or(first_mask) AS first_mask
  FROM {{scratch.sittings}}
  GROUP BY account_id, workspace_id, warehouse_id, first_hour
),

touched_hours AS (
  SELECT
    *,
    explode(
      sequence(greatest(first_hour, @hour_of({{since_ms}})), least(div(last_minute, 60), @hour_of({{until_ms}})))
    ) AS hour_number
  FROM starting_hours
  WHERE last_minute >= @minute_of({{since_ms}}) AND first_hour <= @hour_of({{until_ms}})
),

warehouses AS (
  SELECT DISTINCT warehouse_key, account_id, workspace_id, warehouse_id FROM {{scratch.batch_bills}}
)

SELECT
  w.warehouse_key,
  h.hour_number,
  bit_or(
    CASE
      WHEN h.hour_number = h.first_hour THEN h.first_mask
      ELSE @minutes_from_to(0, least(h.last_minute - h.hour_number * 60, 59))
    END
  ) AS busy_mask
FROM touched_hours h
JOIN warehouses w
  ON w.warehouse_id = h.warehouse_id
  AND w.account_id = coalesce(h.account_id, '(unknown)')
  AND w.workspace_id = coalesce(h.workspace_id, '(unknown)')
GROUP BY w.warehouse_key, h.hour_number
