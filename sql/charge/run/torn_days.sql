-- The days whose charges, taken together, are not their bills.
SELECT CAST(billing_date AS STRING) AS day
FROM (
  SELECT billing_date, sum(dbu) AS dbu, sum(dbu_cost) AS dbu_cost, sum(cloud_cost) AS cloud_cost
  FROM {{charges}} AS c WHERE NOT is_adopted GROUP BY billing_date
  UNION ALL
  SELECT billing_date, -dbu, -dbu_cost, -cloud_cost FROM {{days}} AS d
) AS both_sides
GROUP BY billing_date
HAVING sum(dbu) <> 0 OR sum(dbu_cost) <> 0 OR sum(cloud_cost) <> 0
