-- One row per entity name, user and currency with cost that no entity carries, costliest first.
SELECT
  user_name,
  display_name,
  organizational_entity_name,
  CAST(dbu_total AS STRING) AS dbu,
  CAST(dbu_cost_total AS STRING) AS dbu_cost,
  CAST(cloud_cost_total AS STRING) AS cloud_cost,
  currency_code,
  CAST(first_day AS STRING) AS first_date,
  CAST(final_day AS STRING) AS last_date
FROM (
  SELECT
    user_name, display_name, organizational_entity_name, currency_code,
    sum(dbu) AS dbu_total,
    sum(dbu_cost) AS dbu_cost_total,
    sum(cloud_cost) AS cloud_cost_total,
    min(billing_date) AS first_day,
    max(billing_date) AS final_day
  FROM {{table.cost_entity_user_day}}
  WHERE organizational_entity_value = {{unassigned}} AND billing_date BETWEEN {{from}} AND {{to}}
  GROUP BY user_name, display_name, organizational_entity_name, currency_code
) AS totals
ORDER BY
  coalesce(dbu_cost_total, 0) + coalesce(cloud_cost_total, 0) DESC NULLS LAST,
  dbu_total DESC NULLS LAST,
  user_name NULLS LAST,
  organizational_entity_name NULLS LAST,
  currency_code NULLS LAST
