-- One row per warehouse-day on which the user is charged in the batch just computed, with the figures
-- that their share came from.
WITH day_weights AS (
  SELECT day_key, sum(dbu_weight) AS all_dbu_weight, sum(cost_weight) AS all_cost_weight
  FROM {{scratch.shares}}
  GROUP BY day_key
),

day_metrics AS (
  SELECT
    day_key,
    {{each metrics}}
    sum(CASE WHEN is_user THEN sum_{{metric}} ELSE 0 END) AS own_{{metric}},
    sum(sum_{{metric}}) AS all_{{metric}}, max(max_{{metric}}) AS max_{{metric}}
    {{end}}
  FROM (SELECT *, user_name = {{user}} AS is_user FROM {{scratch.activity}}) AS a
  GROUP BY day_key
)

SELECT
  CAST(d.billing_date AS STRING) AS billing_date, d.account_id, d.workspace_id, d.warehouse_id, d.day_key,
  CAST(c.dbu * 0.01 AS STRING) AS dbu, CAST(c.cost * 0.01 AS STRING) AS dbu_cost,
  CAST(@as_percent(c.percent_units) AS STRING) AS share_percent,
  d.statement_count AS day_statement_count,
  s.dbu_weight, s.cost_weight, w.all_dbu_weight, w.all_cost_weight,
  {{each metrics}} m.own_{{metric}}, m.all_{{metric}}, m.max_{{metric}} {{end}}
FROM {{scratch.charges}} c
JOIN {{scratch.days}} d ON d.day_key = c.day_key
JOIN {{scratch.shares}} s ON s.day_key = c.day_key AND s.user_key = c.user_key
JOIN day_weights w ON w.day_key = c.day_key
LEFT JOIN day_metrics m ON m.day_key = c.day_key
WHERE c.user_name = {{user}}
