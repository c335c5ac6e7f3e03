-- One row per warehouse-day and stretch from one edge of a spell to the next: what its base clusters cost, how many
-- users are present, and what someone present from the start of the day would have paid before its first minute.
WITH entries AS (
  SELECT
    day_key, minute_number, CAST(NULL AS INT) AS head_step,
    dbu - further_dbu AS dbu,
    cost - further_cost AS cost,
    CASE WHEN is_busy THEN 0 ELSE dbu - further_dbu END AS idle_dbu,
    CASE WHEN is_busy THEN 0 ELSE cost - further_cost END AS idle_cost
  FROM {{scratch.cluster_costs}}
  UNION ALL
  SELECT day_key, minute_number, head_step, 0, 0, 0, 0 FROM {{scratch.presence_edges}}
),

minutes AS (
  SELECT
    day_key, minute_number, sum(head_step) AS head_step, {{each amounts}} CAST(sum({{amount}}) AS BIGINT) AS {{amount}} {{end}}
  FROM entries
  GROUP BY day_key, minute_number
),

counted AS (
  SELECT *, CAST(coalesce(sum(head_step) OVER so_far, 0) AS INT) AS heads, count(head_step) OVER so_far AS stretch
  FROM minutes
  WINDOW so_far AS (PARTITION BY day_key ORDER BY minute_number ROWS UNBOUNDED PRECEDING)
),

-- Each minute is divided alone, so that the last digit of a share does not depend on where the stretches end.
stretches AS (
  SELECT
    day_key, min(minute_number) AS minute_number, heads,
    {{each amounts}} CAST(sum({{amount}}) AS BIGINT) AS {{amount}}, sum(div({{amount}}, nullif(heads, 0))) AS {{amount}}_each {{end}}
  FROM counted
  GROUP BY day_key, stretch, heads
)

SELECT *, {{each amounts}} CAST(coalesce(sum({{amount}}_each) OVER earlier, 0) AS BIGINT) AS {{amount}}_so_far {{end}}
FROM stretches
WINDOW earlier AS (PARTITION BY day_key ORDER BY minute_number ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
