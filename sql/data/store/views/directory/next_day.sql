-- One row: the day after the last with cost.
SELECT max(billing_date) + 1
FROM (SELECT billing_date FROM {{table.cost_agg_day}} AS c UNION ALL SELECT billing_date FROM {{table.cost_resource_day}} AS r) AS charged
