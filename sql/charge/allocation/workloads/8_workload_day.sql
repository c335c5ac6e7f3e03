-- The rows of workload_day for the batch. Tags are spelt once for each pair of a row's own and its job's.
WITH job_tags AS (
  {{job_tags}}
),

pairs AS (
  SELECT own_tags, other_tags, {{filled}} AS tags, nullif({{of_job}}, '{}') AS job_tags
  FROM (
    SELECT DISTINCT coalesce(custom_tags, '{}') AS own_tags, coalesce(job_tags, '{}') AS other_tags
    FROM {{parts}}
    LEFT JOIN job_tags USING (billing_date, workspace_id, workload_type, workload_id)
    WHERE coalesce(custom_tags, job_tags) IS NOT NULL
  ) AS used
)

SELECT
  {{cost_row}}, origin_type, origin_id, workload_type, workload_id, application,
  CASE WHEN coalesce(custom_tags, j.job_tags) IS NOT NULL THEN p.tags END AS tags, query_tags, p.job_tags,
  CAST(dbu AS DECIMAL(18,2)) AS dbu, CAST(dbu_cost AS DECIMAL(18,2)) AS dbu_cost, CAST(cloud_cost AS DECIMAL(18,2)) AS cloud_cost,
  statement_count, task_duration_ms
FROM ({{split}}) AS s
LEFT JOIN job_tags j USING (billing_date, workspace_id, workload_type, workload_id)
LEFT JOIN pairs p ON p.own_tags = coalesce(custom_tags, '{}') AND p.other_tags = coalesce(j.job_tags, '{}')
