-- One row per workload that has a name and cost in the report, with the latest name that it had there.
SELECT
  workload_type AS resource_type, workspace_id, workload_id AS resource_id,
  substr(max(CAST(billing_date AS STRING) || workload_name), 11) AS resource_name
FROM {{workloads}} AS workloads
WHERE billing_date BETWEEN {{from}} AND {{to}} AND workload_name <> workload_id AND workload_type <> 'warehouse'
GROUP BY workload_type, workspace_id, workload_id
