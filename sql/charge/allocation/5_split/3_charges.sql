-- One row per warehouse-day and user with a share, with amounts in hundredths.
WITH amounts AS (
  SELECT
    user_key, day_key, user_name, user_id, statement_count, share_weight, is_idle_row, idle_dbu_weight, idle_cost_weight,
    day_percent_part AS percent_units,
    coalesce(CASE WHEN is_idle_row THEN day_idle_dbu ELSE day_dbu_part END, 0) AS dbu,
    coalesce(CASE WHEN is_idle_row THEN day_idle_cost ELSE day_cost_part END, 0) AS cost,
    coalesce(day_cloud_cost_part, 0) AS cloud_cost,
    abs(coalesce(CASE WHEN {{share_idle}} THEN day_idle_dbu_part END, 0)) AS idle_dbu,
    abs(coalesce(CASE WHEN {{share_idle}} THEN day_idle_cost_part END, 0)) AS idle_cost
  FROM ({{split}}) AS split
),

-- Two separate roundings can leave an idle part a cent above its row. That excess moves to the rows
-- with room, those with the most idle time first.
room AS (
  SELECT
    *,
    sum(greatest(idle_dbu - abs(dbu), 0)) OVER (PARTITION BY day_key) - coalesce(sum(greatest(abs(dbu) - idle_dbu, 0)) OVER (
      PARTITION BY day_key ORDER BY idle_dbu_weight DESC, user_key ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
    ), 0) AS dbu_to_place,
    sum(greatest(idle_cost - abs(cost), 0)) OVER (PARTITION BY day_key) - coalesce(sum(greatest(abs(cost) - idle_cost, 0)) OVER (
      PARTITION BY day_key ORDER BY idle_cost_weight DESC, user_key ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
    ), 0) AS cost_to_place
  FROM amounts
  WHERE share_weight > 0 OR dbu <> 0 OR cost <> 0
)

SELECT
  user_key, day_key, user_name, user_id, statement_count, percent_units, dbu, cost, cloud_cost,
  CASE
    WHEN is_idle_row THEN dbu
    ELSE CAST(least(idle_dbu + greatest(dbu_to_place, 0), abs(dbu)) AS BIGINT) * CASE WHEN dbu < 0 THEN -1 ELSE 1 END
  END AS idle_dbu,
  CASE
    WHEN is_idle_row THEN cost
    ELSE CAST(least(idle_cost + greatest(cost_to_place, 0), abs(cost)) AS BIGINT) * CASE WHEN cost < 0 THEN -1 ELSE 1 END
  END AS idle_cost
FROM room
