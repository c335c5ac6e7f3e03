-- One row per month and value that is no unit, with the cost on which it was passed over.
SELECT
  passed_over, CAST(min(billing_date) AS STRING) AS first_day, CAST(max(billing_date) AS STRING) AS last_day,
  CAST(CAST(coalesce(sum(dbu_cost), 0) + coalesce(sum(cloud_cost), 0) AS DECIMAL(38,2)) AS STRING) AS amount
FROM {{table.payer_day}} AS p
WHERE passed_over IS NOT NULL
GROUP BY passed_over, last_day(billing_date)
