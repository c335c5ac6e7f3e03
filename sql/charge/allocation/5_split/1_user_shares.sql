-- One row per warehouse-day and user or named row, with its weight for each amount. user_key counts within the day.
WITH users AS (
  SELECT
    w.day_key, a.user_name, max(a.user_id) AS user_id,
    CAST(sum(w.statement_count) AS BIGINT) AS statement_count,
    CAST(sum(w.dbu_weight) AS BIGINT) AS dbu_weight,
    CAST(sum(w.cost_weight) AS BIGINT) AS cost_weight,
    CAST(sum(w.idle_dbu_weight) AS BIGINT) AS idle_dbu_weight,
    CAST(sum(w.idle_cost_weight) AS BIGINT) AS idle_cost_weight
  FROM {{scratch.weights}} w
  JOIN {{scratch.activity}} a ON a.activity_key = w.activity_key
  GROUP BY w.day_key, a.user_name
),

candidates AS (
  SELECT *, 'user' AS kind FROM users
  UNION ALL
  SELECT day_key, '(unattributed)', '(unattributed)', 0, 1, 1, 1, 1, 'spare' FROM {{scratch.days}}
  UNION ALL
  SELECT day_key, '(idle)', '(idle)', 0, 0, 0, 0, 0, 'idle' FROM {{scratch.days}} WHERE NOT {{share_idle}}
),

weighed AS (
  SELECT *, CAST(sum(CASE WHEN kind = 'user' THEN dbu_weight ELSE 0 END) OVER (PARTITION BY day_key) AS BIGINT) AS users_weight
  FROM candidates
)

-- The share is what the percentage and the cloud cost follow. A day that no user carries is unattributed.
SELECT
  w.day_key, w.user_name, w.user_id, w.statement_count,
  w.dbu_weight, w.cost_weight, w.idle_dbu_weight, w.idle_cost_weight,
  CAST(row_number() OVER (PARTITION BY w.day_key ORDER BY w.user_name) AS INT) AS user_key,
  CASE
    WHEN {{share_idle}} THEN w.dbu_weight
    WHEN w.kind = 'idle' THEN d.idle_share
    ELSE @scaled(w.dbu_weight, @WHOLE - d.idle_share, greatest(w.users_weight, 1))
  END AS share_weight,
  w.kind = 'idle' AS is_idle_row
FROM weighed w
JOIN {{scratch.days}} d ON d.day_key = w.day_key
WHERE w.kind <> 'spare' OR w.users_weight = 0
