-- One row per day, workspace and job or pipeline that has tags at the end of that day.
SELECT
  b.billing_date, b.workspace_id, d.resource_type AS workload_type, d.resource_id AS workload_id, max(d.tags) AS job_tags
FROM {{scratch.descriptions}} d
CROSS JOIN (SELECT DISTINCT billing_date, workspace_id, day_ms FROM {{scratch.product_bills}}) b
WHERE d.tags IS NOT NULL AND coalesce(d.workspace_id, b.workspace_id) = b.workspace_id
  AND d.since_ms < b.day_ms + @DAY_MS AND d.until_ms >= b.day_ms + @DAY_MS
GROUP BY b.billing_date, b.workspace_id, d.resource_type, d.resource_id
