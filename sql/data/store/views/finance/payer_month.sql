-- One row per month, dimension, payer, user, currency and product.
SELECT
  substr(CAST(month_end AS STRING), 1, 7) AS usage_month, dimension, payer, user_name, currency_code,
  CAST(sum(dbu) AS DECIMAL(38,2)) AS dbu, CAST(sum(dbu_cost) AS DECIMAL(38,2)) AS dbu_cost,
  CAST(sum(cloud_cost) AS DECIMAL(38,2)) AS cloud_cost, product
FROM (SELECT *, last_day(billing_date) AS month_end FROM ({{paid}}) AS paid) AS dated
GROUP BY month_end, dimension, payer, user_name, currency_code, product
