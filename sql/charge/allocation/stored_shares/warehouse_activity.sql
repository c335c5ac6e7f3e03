-- In place of `activity` and `weights`: one row per stored origin of those warehouse-days. A user weighs
-- their stored percentage, and that is shared among their origins by their DBUs.
WITH origins AS (
  SELECT
    d.day_key, d.has_stored_amounts, user_name, c.user_id, o.origin_type, o.origin_id, o.statement_count,
    CAST(c.dbu_contribution_percent * 100000000000000 AS BIGINT) AS user_weight,
    abs(@in_hundredths(o.dbu)) AS dbu, abs(@in_hundredths(o.dbu_cost)) AS cost,
    abs(@in_hundredths(c.idle_dbu)) AS idle_dbu, abs(@in_hundredths(c.idle_cost)) AS idle_cost
  FROM {{scratch.days}} d
  JOIN {{table.cost_agg_day}} c USING (billing_date, account_id, workspace_id, warehouse_id)
  JOIN {{table.cost_origin_day}} o USING (billing_date, account_id, workspace_id, warehouse_id, user_name)
  WHERE billing_date >= {{from}} AND billing_date <= {{to}} AND user_name NOT IN ('(idle)', '(unattributed)')
),

sized AS (
  SELECT
    *,
    CASE WHEN sum(dbu) OVER of_user > 0 THEN dbu ELSE statement_count + 1 END AS size,
    row_number() OVER (PARTITION BY day_key, user_name ORDER BY origin_type, origin_id) AS place
  FROM origins
  WINDOW of_user AS (PARTITION BY day_key, user_name)
),

weighed AS (
  SELECT
    *,
    @running_part(
      user_weight, size,
      CAST(sum(size) OVER (PARTITION BY day_key, user_name ORDER BY place ROWS UNBOUNDED PRECEDING) AS BIGINT),
      CAST(sum(size) OVER (PARTITION BY day_key, user_name) AS BIGINT)
    ) AS weight
  FROM sized
)

-- Where only cloud cost has changed, the stored cents are the weights, so that none of them moves.
SELECT
  CAST(row_number() OVER (ORDER BY day_key, user_name, place) AS INT) AS activity_key,
  day_key, day_key AS warehouse_key, CAST(NULL AS STRING) AS warehouse_id,
  user_name, user_id, origin_type, origin_id, statement_count,
  weight AS dbu_weight,
  CASE WHEN has_stored_amounts THEN cost ELSE weight END AS cost_weight,
  CASE WHEN place = 1 THEN coalesce(idle_dbu, 0) ELSE 0 END AS idle_dbu_weight,
  CASE WHEN place = 1 THEN coalesce(idle_cost, 0) ELSE 0 END AS idle_cost_weight
FROM weighed
