-- The stored days on which a workspace has classic compute but no cloud cost, and the first on which it has any.
WITH workspace_days AS (
  SELECT billing_date, account_id, workspace_id, bool_or(cloud_cost IS NOT NULL) AS has_cloud_cost
  FROM {{days}} AS all_days
  GROUP BY billing_date, account_id, workspace_id
)

SELECT CAST(min(billing_date) AS STRING) AS day, account_id, workspace_id, true AS has_cloud_cost
FROM workspace_days
WHERE has_cloud_cost
GROUP BY account_id, workspace_id
UNION ALL
SELECT DISTINCT CAST(billing_date AS STRING), account_id, workspace_id, false
FROM workspace_days
JOIN {{lines}} AS all_lines USING (billing_date, account_id, workspace_id)
WHERE NOT has_cloud_cost AND quantity > 0 AND @is_classic
