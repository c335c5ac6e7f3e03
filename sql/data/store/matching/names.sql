-- One row per name that a rule may know a user, workspace or workload by.
SELECT 'user' AS kind, user_name AS id, display_name AS name FROM ({{display_names}}) AS d
UNION ALL
SELECT 'workspace', workspace_id, workspace_name FROM {{table.workspace}} AS w
UNION ALL
SELECT 'workload', concat_ws(' ', workload_id, workspace_id, CAST(start_date AS STRING), source), workload_type || ':' || workload_name
FROM {{table.workload_name}} AS n
