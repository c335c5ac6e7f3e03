-- One row per origin of the statements on warehouses, under the latest name that it had.
SELECT
  origin_type, origin_id,
  coalesce(
    nullif(substr(max(CAST(billing_date AS STRING) || origin_name), 11), origin_id) || ' (' || origin_id || ')', origin_id
  ) AS origin,
  sum(cost) AS cost
FROM ({{origins}}) AS origins
WHERE billing_date BETWEEN {{from}} AND {{to}} AND {{filters}}
GROUP BY origin_type, origin_id
ORDER BY 4 DESC NULLS LAST
