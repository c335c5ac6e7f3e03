-- The product-days within which cloud cost has gone from one resource to another, by more than its rounding.
SELECT DISTINCT CAST(billing_date AS STRING) AS billing_date, account_id, workspace_id, bill_id
FROM (
  SELECT
    billing_date, account_id, workspace_id, @bill_of(product) AS bill_id, resource_type, resource_id,
    CAST(-cloud_cost AS DECIMAL(36,18)) AS cost, 1 AS stored_count
  FROM {{table.cost_resource_day}} AS seen
  WHERE billing_date >= {{from}} AND billing_date <= {{to}} AND cloud_cost IS NOT NULL
  UNION ALL
  SELECT
    usage_date, coalesce(account_id, '(unknown)'), coalesce(workspace_id, '(unknown)'), bill_id, resource_type, resource_id,
    CAST(cost AS DECIMAL(36,18)), 0
  FROM {{scratch.cloud_places}}
  WHERE bill_id IS NOT NULL AND currency_code = {{currency}}
) AS both_sides
GROUP BY billing_date, account_id, workspace_id, bill_id, resource_type, resource_id
HAVING abs(sum(cost)) > 0.01 * sum(stored_count) + 0.005
