-- One row per charged user and origin, with its weights and the amounts of the user.
WITH origins AS (
  SELECT
    w.day_key, a.user_name, a.origin_type,
    coalesce(nullif(a.origin_id, ''), '(unknown)') AS origin_id,
    CAST(sum(w.statement_count) AS BIGINT) AS statement_count,
    CAST(sum(CASE WHEN w.statement_count > 0 THEN {{task_time}} ELSE 0 * {{task_time}} END) AS BIGINT) AS task_duration_ms,
    CAST(sum(w.dbu_weight) AS BIGINT) AS dbu_weight,
    CAST(sum(w.cost_weight) AS BIGINT) AS cost_weight
  FROM {{scratch.weights}} w
  JOIN {{scratch.activity}} a ON a.activity_key = w.activity_key
  GROUP BY w.day_key, a.user_name, a.origin_type, coalesce(nullif(a.origin_id, ''), '(unknown)')
  HAVING sum(w.statement_count) > 0 OR sum(w.dbu_weight) > 0 OR sum(w.cost_weight) > 0
)

SELECT
  c.user_key, c.day_key, c.user_name, c.dbu, c.cost, c.cloud_cost,
  coalesce(o.origin_type, 'none') AS origin_type,
  coalesce(o.origin_id, c.user_name) AS origin_id,
  coalesce(o.statement_count, 0) AS statement_count, o.task_duration_ms,
  coalesce(o.dbu_weight, 1) AS dbu_weight,
  coalesce(o.cost_weight, 1) AS cost_weight
FROM {{scratch.charges}} c
LEFT JOIN origins o ON o.day_key = c.day_key AND o.user_name = c.user_name
