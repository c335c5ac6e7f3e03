-- One row per day that has cost, with its count of rows. A warehouse's row counts once for each origin, if it has any.
WITH counted AS (
  SELECT billing_date, 1 AS users, 0 AS origins, 0 AS resources FROM {{table.cost_agg_day}}
  UNION ALL
  SELECT billing_date, 0, 1, 0 FROM {{table.cost_origin_day}}
  UNION ALL
  SELECT billing_date, 0, 0, 1 FROM {{table.cost_resource_day}}
)

SELECT
  CAST(billing_date AS STRING) AS day,
  CAST(greatest(sum(users), sum(origins)) + sum(resources) AS STRING) AS row_count
FROM counted
WHERE billing_date BETWEEN {{from}} AND {{to}}
GROUP BY billing_date
ORDER BY billing_date
