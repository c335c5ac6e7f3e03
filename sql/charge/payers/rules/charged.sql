-- One row per month, entity and currency, with its usage by the stored match.
SELECT
  CAST(last_day(billing_date) AS STRING) AS month_end, organizational_entity_name AS name, organizational_entity_value AS value,
  currency_code, CAST(coalesce(sum(dbu_cost), 0) + coalesce(sum(cloud_cost), 0) AS STRING) AS amount
FROM {{table.cost_entity_day}}
WHERE billing_date <= {{to}}
GROUP BY last_day(billing_date), organizational_entity_name, organizational_entity_value, currency_code
