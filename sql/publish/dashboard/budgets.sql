-- One row per period, entity and limit. A budget covers its whole period and entity, so few filters apply.
SELECT DISTINCT
  CASE period
    WHEN 'quarter' THEN substr(month, 1, 4) || '-Q' || CAST(quarter(period_start) AS STRING)
    WHEN 'year' THEN substr(month, 1, 4)
    ELSE month
  END AS month,
  entity,
  CASE limit_kind WHEN 'dbu' THEN 'DBU' WHEN 'cloud' THEN 'Cloud' ELSE 'Total' END AS limit_kind,
  currency_code, spent, cost_limit, percent_used * 0.01 AS used, forecast, overrun_date,
  CASE
    WHEN spent IS NULL THEN 'Spend unknown'
    WHEN exceeded THEN 'Over'
    WHEN forecast_exceeded THEN 'Likely over'
    ELSE 'Within budget'
  END AS state
FROM (
  SELECT statuses.*, coalesce(unit_name || ' (' || unit || ')', organizational_entity_value) AS entity
  FROM {{table.budget_status}} AS statuses
  LEFT JOIN ({{unit_names}}) AS units ON unit_level = organizational_entity_name AND unit = organizational_entity_value
) AS budgets
CROSS JOIN ({{chosen}}) AS chosen
WHERE organizational_entity_name = coalesce(chosen.entity_name, 'department')
  AND month BETWEEN substr(CAST({{from}} AS STRING), 1, 7) AND substr(CAST({{to}} AS STRING), 1, 7)
  AND {{entity_filter}}
ORDER BY 1 DESC, 7 DESC NULLS LAST, 2, 3
