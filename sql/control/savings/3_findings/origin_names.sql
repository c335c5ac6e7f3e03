-- One row per origin of the period that has a name, with the latest.
SELECT workspace_id, origin_type, origin_id, substr(max(CAST(billing_date AS STRING) || workload_name), 11) AS origin_name
FROM {{table.cost_workload_day}}
WHERE billing_date BETWEEN {{from}} AND {{to}}
  AND workload_type = origin_type AND workload_id = origin_id AND workload_name <> workload_id
GROUP BY workspace_id, origin_type, origin_id
