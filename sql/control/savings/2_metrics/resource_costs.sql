-- One row per day of a cluster, job or endpoint, with what it was charged.
SELECT
  billing_date, account_id, workspace_id, resource_type, resource_id, max(resource_name) AS resource_name,
  @in_hundredths(sum(coalesce(dbu_cost, 0) + coalesce(cloud_cost, 0))) AS cents,
  @in_hundredths(sum(dbu_cost)) AS dbu_cents,
  @in_hundredths(sum(idle_cost)) AS idle_cents,
  @in_hundredths(sum(dbu_cost - coalesce(idle_cost, 0))) AS busy_cents,
  bool_or(product = 'MODEL_SERVING') AS is_served
FROM {{table.cost_resource_day}}
WHERE billing_date BETWEEN {{from}} AND {{to}} AND currency_code = {{currency}}
  AND (resource_type IN ('job', 'endpoint') OR (resource_type = 'cluster' AND product = 'ALL_PURPOSE'))
GROUP BY billing_date, account_id, workspace_id, resource_type, resource_id
