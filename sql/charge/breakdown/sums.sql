-- The cost of each combination of some columns, in each currency. The last day tells which of two names is the newer.
SELECT
  {{each columns}} CAST({{expression}} AS STRING) AS {{name}} {{end}},
  CAST(max(billing_date) AS STRING) AS last_day,
  CAST({{cost}} AS STRING) AS cost
FROM ({{rows}}) AS costs
WHERE {{chosen}}
GROUP BY {{each columns}} {{expression}} {{end}}
