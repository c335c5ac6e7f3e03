-- One row per line, payer and rule, with its cost.
SELECT
  line_key, dimension, payer, rule, narrowed_by, currency_code,
  CAST(CAST(coalesce(sum(dbu_cost), 0) + coalesce(sum(cloud_cost), 0) AS DECIMAL(38,2)) AS STRING) AS amount
FROM ({{rows}}) AS matched
GROUP BY line_key, dimension, payer, rule, narrowed_by, currency_code
