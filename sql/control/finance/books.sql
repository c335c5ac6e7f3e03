-- What decides whether a month can be stated or closed, one fact a row.
SELECT 'closed' AS fact, month AS subject, CAST(max(closed_at) AS STRING) AS detail
FROM {{table.month_close}}
WHERE reopened_at IS NULL
GROUP BY month
UNION ALL
SELECT 'forced', force_reason, overridden
FROM {{table.month_close}}
WHERE month = {{month}} AND reopened_at IS NULL AND force_reason IS NOT NULL
UNION ALL
SELECT 'reopened', CAST(reopened_at AS STRING), CAST(NULL AS STRING)
FROM {{table.month_close}}
WHERE month = {{month}} AND reopened_at IS NOT NULL
UNION ALL
SELECT 'conversion', reporting_currency, CAST(exchange_rate AS STRING)
FROM {{table.month_close}}
WHERE month = {{month}} AND reopened_at IS NULL AND reporting_currency IS NOT NULL
UNION ALL
SELECT DISTINCT 'entry_kind', kind, CAST(NULL AS STRING)
FROM {{table.finance_entry}}
UNION ALL
SELECT 'frozen_name', organizational_entity_name, max(parents)
FROM {{table.closed_statement_line}}
WHERE month = {{month}}
GROUP BY organizational_entity_name
UNION ALL
-- The tables behind cost_day know their first and last day without reading their rows.
SELECT 'cost_days', CAST(CAST(min(billing_date) AS DATE) AS STRING), CAST(CAST(max(billing_date) AS DATE) AS STRING)
FROM {{table.cost_agg_day}}
UNION ALL
SELECT 'cost_days', CAST(min(billing_date) AS STRING), CAST(max(billing_date) AS STRING)
FROM {{table.cost_resource_day}}
UNION ALL
SELECT 'last_adopted_day', CAST(CAST(max(billing_date) AS DATE) AS STRING), CAST(NULL AS STRING)
FROM {{table.cost_agg_day}}
WHERE method IS NULL
UNION ALL
SELECT 'reset_from', CAST(first_day AS STRING), CAST(NULL AS STRING)
FROM {{table.run_note}}
WHERE kind = 'reset' AND detail IS NULL AND first_day <= {{to}} AND last_day >= {{from}}
UNION ALL
SELECT 'unpriced_dbu', CAST(sum(unpriced_dbu) AS STRING), CAST(NULL AS STRING)
FROM {{table.warehouse_day}}
WHERE billing_date BETWEEN {{from}} AND {{to}} AND unpriced_dbu <> 0
