-- In place of `measured_parts`: a resource keeps its stored name, where the sources have lost what describes it.
SELECT
  p.part_key, p.day_key, p.resource_type, p.resource_id, p.user_name, p.owner_name, p.is_described,
  p.dbu, p.cost, p.cloud_cost,
  CASE WHEN p.is_described THEN p.resource_name ELSE coalesce(s.resource_name, p.resource_name) END AS resource_name
FROM {{scratch.measured_parts}} p
JOIN {{scratch.product_bills}} b ON b.day_key = p.day_key
LEFT JOIN (
  SELECT billing_date, workspace_id, resource_type, resource_id, max(resource_name) AS resource_name
  FROM {{table.cost_resource_day}} AS c
  WHERE billing_date >= {{from}} AND billing_date <= {{to}}
  GROUP BY billing_date, workspace_id, resource_type, resource_id
) s
  ON s.billing_date = b.billing_date AND s.workspace_id = b.workspace_id
  AND s.resource_type = p.resource_type AND s.resource_id = p.resource_id
