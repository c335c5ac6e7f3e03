-- One row per cluster, or per warehouse, that has cost in the period, with the last version of its settings.
-- A day's cost is the stored one, and where the store has none, that of the usage.
WITH priced_hours AS (
  SELECT
    billing_date, account_id, workspace_id, substr(bill_id, length({{type}}) + 2) AS resource_id,
    start_ms, sum(cost) AS cost,
    sum(CASE WHEN end_ms - start_ms <= 3600000 THEN dbu END) AS dbu
  FROM {{scratch.usage}}
  WHERE bill_id LIKE {{type}} || ':%'
  GROUP BY billing_date, account_id, workspace_id, bill_id, start_ms
),

day_costs AS (
  SELECT
    account_id, workspace_id, resource_id, max(currency_code) AS currency_code,
    coalesce(sum(stored_cost), CAST(sum(priced_cost) AS DECIMAL(28,2))) AS dbu_cost,
    sum(cloud_cost) AS cloud_cost
  FROM (
    SELECT
      billing_date, account_id, workspace_id, resource_id, currency_code,
      dbu_cost AS stored_cost, cloud_cost, CAST(NULL AS DECIMAL(36,21)) AS priced_cost
    FROM (
{{costs}}
    ) AS cost_day
    WHERE billing_date >= {{from}} AND billing_date <= {{to}} AND resource_type = {{type}}
    UNION ALL
    SELECT billing_date, account_id, workspace_id, resource_id, NULL, NULL, NULL, CAST(cost AS DECIMAL(36,21))
    FROM priced_hours
  ) AS either
  GROUP BY billing_date, account_id, workspace_id, resource_id
),

costs AS (
  SELECT
    account_id, workspace_id, resource_id, min(currency_code) AS first_currency, max(currency_code) AS last_currency,
    sum(coalesce(dbu_cost + cloud_cost, dbu_cost, cloud_cost)) AS cost
  FROM day_costs
  GROUP BY account_id, workspace_id, resource_id
),

-- The last version up to the end of the day asked for; where the source starts later, its first.
versions AS (
  SELECT
    c.account_id AS cost_account_id, c.workspace_id AS cost_workspace_id, v.*,
    row_number() OVER (
      PARTITION BY c.account_id, c.workspace_id, c.resource_id
      ORDER BY
        CASE WHEN v.change_time < {{until}} THEN v.change_time END DESC NULLS LAST, v.change_time,
        {{each columns joined by +}} @filled(v.{{name}}) {{end}} DESC,
        {{each columns}} v.{{name}} NULLS LAST {{end}}, v.source_file
    ) AS age
  FROM costs c
  JOIN {{versions}} AS v ON v.{{id}} = c.resource_id AND coalesce(v.workspace_id = c.workspace_id, true)
),

peaks AS (
  SELECT h.account_id, h.workspace_id, h.resource_id, max(h.dbu) AS peak
  FROM priced_hours h
  JOIN versions v
    ON v.cost_account_id = h.account_id AND v.cost_workspace_id = h.workspace_id AND v.{{id}} = h.resource_id
  WHERE v.age = 1 AND h.start_ms >= unix_millis(v.change_time)
  GROUP BY h.account_id, h.workspace_id, h.resource_id
)

SELECT
  {{type}} AS resource_type, c.resource_id, v.{{label}} AS resource_name, c.account_id, c.workspace_id,
  CAST(CAST(c.cost AS DECIMAL(38,2)) AS STRING) AS cost, c.first_currency, c.last_currency,
  CAST(p.peak AS STRING) AS peak, v.source_file,
  {{each columns}} CAST(v.{{name}} AS STRING) AS {{name}} {{end}}
FROM costs c
LEFT JOIN versions v
  ON v.cost_account_id = c.account_id AND v.cost_workspace_id = c.workspace_id AND v.{{id}} = c.resource_id AND v.age = 1
LEFT JOIN peaks p ON p.account_id = c.account_id AND p.workspace_id = c.workspace_id AND p.resource_id = c.resource_id
