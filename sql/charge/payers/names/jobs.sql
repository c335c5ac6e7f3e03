-- The rows of workload_name that come from the jobs source: each day's last name, where it differs from the one
-- before. The source drops its old rows, so the stored names stay on the days that it says nothing of.
WITH seen AS (
  SELECT
    job_id AS workload_id, nullif(workspace_id, '') AS workspace_id, trim(job_name) AS workload_name,
    CAST(change_time AS DATE) AS start_date, unix_millis(change_time) AS change_ms
  FROM {{jobs}} AS source_rows
  WHERE trim(job_name) <> ''
  UNION ALL
  SELECT workload_id, workspace_id, workload_name, start_date, -1
  FROM {{table.workload_name}} AS stored
  WHERE source = 'jobs'
),

ranked AS (
  SELECT
    *,
    row_number() OVER (
      PARTITION BY workload_id, workspace_id, start_date ORDER BY change_ms DESC, workload_name
    ) AS place
  FROM seen
),

daily AS (
  SELECT *, lag(workload_name) OVER (PARTITION BY workload_id, workspace_id ORDER BY start_date) AS name_before
  FROM ranked
  WHERE place = 1
)

SELECT 'job' AS workload_type, workload_id, workspace_id, workload_name, start_date, 'jobs' AS source
FROM daily
WHERE workload_name IS DISTINCT FROM name_before
