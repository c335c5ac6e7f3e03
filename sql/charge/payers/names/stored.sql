-- The names from one source and, beside the workspace's, those from the jobs source.
SELECT workload_type, workload_id, workspace_id, workload_name, CAST(start_date AS STRING) AS start_date, source
FROM {{table.workload_name}} AS names
WHERE source = {{source}} OR ({{source}} = 'workspace' AND source = 'jobs')
