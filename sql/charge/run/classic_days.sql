-- The days on which the staged bill of a workspace has classic compute.
SELECT DISTINCT CAST(billing_date AS STRING) AS day, account_id, workspace_id, false AS has_cloud_cost
FROM {{scratch.usage}}
GROUP BY billing_date, account_id, workspace_id, bill_id, sku_name, usage_unit
HAVING sum(dbu) > 0 AND @is_classic
