-- The rows of cost_resource_day for the batch. An amount that a part does not know stays NULL.
SELECT
  b.billing_date, b.account_id, b.workspace_id, b.cloud, b.product,
  p.resource_type, p.resource_id, p.resource_name,
  coalesce(s.user_name, p.user_name, p.owner_name, '(unattributed)') AS user_name,
  CASE
    WHEN s.part_key IS NOT NULL THEN s.basis
    WHEN p.user_name IS NOT NULL THEN 'identity'
    WHEN p.owner_name IS NOT NULL THEN 'owner'
    ELSE 'none'
  END AS basis,
  CAST(coalesce(s.dbu, p.dbu) * 0.01 AS DECIMAL(38,2)) AS dbu,
  CAST(CASE WHEN p.cost IS NOT NULL THEN coalesce(s.cost, p.cost) * 0.01 END AS DECIMAL(38,2)) AS dbu_cost,
  CAST(CASE WHEN p.cloud_cost IS NOT NULL THEN coalesce(s.cloud_cost, p.cloud_cost) * 0.01 END AS DECIMAL(38,2)) AS cloud_cost,
  CAST(s.idle_cost * 0.01 AS DECIMAL(38,2)) AS idle_cost,
  b.currency_code
FROM {{parts}} p
JOIN {{scratch.product_bills}} b ON b.day_key = p.day_key
LEFT JOIN {{shares}} s ON s.part_key = p.part_key
