-- One row per stored row that a cluster's users or a resource's owner were charged on, for the product-days whose
-- bill has changed since their sources went. It has the new amounts of its part, and the stored ones as weights.
SELECT
  p.part_key, c.user_name, c.basis, p.dbu, p.cost, p.cloud_cost,
  abs(@in_hundredths(c.dbu)) AS dbu_weight,
  abs(coalesce(@in_hundredths(c.dbu_cost), 0)) AS cost_weight,
  CASE WHEN sum(abs(c.cloud_cost)) OVER (PARTITION BY p.part_key) > 0
    THEN abs(@in_hundredths(c.cloud_cost)) ELSE abs(@in_hundredths(c.dbu))
  END AS cloud_weight,
  abs(@in_hundredths(c.dbu)) + 1 AS spare_weight,
  @in_hundredths(c.idle_cost) AS stored_idle_cost
FROM {{scratch.measured_parts}} p
JOIN {{scratch.product_bills}} b ON b.day_key = p.day_key
JOIN {{table.cost_resource_day}} c
  ON c.billing_date = b.billing_date AND c.account_id = b.account_id AND c.workspace_id = b.workspace_id
  AND c.product = b.product AND c.resource_type = p.resource_type AND c.resource_id = p.resource_id
WHERE c.billing_date >= {{from}} AND c.billing_date <= {{to}} AND p.user_name IS NULL
  -- Nothing is lost where an owner gives way to users who have been found.
  AND (c.basis = 'measured' OR (c.basis = 'owner' AND p.part_key NOT IN (SELECT part_key FROM {{scratch.measured_shares}})))
