-- One row per month, entity, period and limit that the report shows.
SELECT
  month, organizational_entity_name AS entity_name, organizational_entity_value AS entity_value, limit_kind,
  CAST(spent AS STRING) AS spent,
  CAST(cost_limit AS STRING) AS cost_limit,
  CAST(forecast AS STRING) AS forecast,
  CAST(overrun_date AS STRING) AS overrun_date,
  CAST(through_date AS STRING) AS through_date,
  CASE
    WHEN spent IS NULL THEN 'unknown' WHEN exceeded THEN 'over' WHEN forecast_exceeded THEN 'at_risk' ELSE 'within'
  END AS state,
  currency_code, period, CAST(period_end AS STRING) AS period_end
FROM ({{statuses}}) AS statuses
WHERE month BETWEEN {{first_month}} AND {{last_month}}
ORDER BY 1, 2, 3, period, 4
