-- One row per notebook command and job task on a shared cluster, in the columns of query history. A task has its job's run too.
WITH clusters AS (
  SELECT DISTINCT account_id, workspace_id, resource_id
  FROM {{scratch.usage_records}}
  WHERE bill_id = @bill_of('ALL_PURPOSE') AND resource_type = 'cluster' AND usage_date >= {{from}} AND usage_date <= {{to}}
),

logged AS (
  SELECT
    workspace_id, action_name, nullif(cluster_id, '') AS cluster_id, notebook_id, nullif(job_id, '') AS job_id, status,
    coalesce(nullif(command_id, ''), event_id, CAST(div(unix_millis(event_time), 1000) AS STRING)) AS command_id,
    CASE WHEN @is_somebody({{sender}}) OR {{sender}} IS NULL THEN coalesce({{sender}}, '(unknown)') END AS user_name,
    unix_millis(event_time) AS end_ms,
    unix_millis(event_time) - CAST(floor(greatest(coalesce(execution_seconds, 0), 0) * 1000) AS BIGINT) AS start_ms
  FROM {{commands}} AS source_rows
  WHERE event_date >= {{first_date}} AND event_date <= {{last_date}}
),

-- A cell is logged when it is submitted, with its cluster, and under verbose logs again when it has run.
joined_up AS (
  SELECT
    *,
    coalesce(cluster_id, max(cluster_id) OVER of_command) AS its_cluster,
    bool_or(action_name = 'runCommand') OVER of_command AS has_run
  FROM logged
  WINDOW of_command AS (PARTITION BY workspace_id, command_id)
),

cells AS (
  SELECT
    max(workspace_id) AS workspace_id, its_cluster AS cluster_id, user_name, max(notebook_id) AS notebook_id,
    max(job_id) AS job_id, min(start_ms) AS start_ms, max(end_ms) AS end_ms
  FROM joined_up
  WHERE (action_name = 'runCommand' OR NOT has_run) AND coalesce(lower(status), '') <> 'skipped' AND user_name IS NOT NULL
  GROUP BY its_cluster, user_name, command_id, div(end_ms, 1000)
),

periods AS (
  SELECT
    workspace_id, job_id, run_id, job_run_id, unix_millis(period_start_time) AS start_ms, unix_millis(period_end_time) AS end_ms,
    explode(regexp_extract_all(compute_ids, '"([^"]+)"', 1)) AS cluster_id
  FROM {{task_runs}} AS source_rows
  WHERE period_start_time >= {{since}} AND period_start_time < {{until}} AND period_end_time > period_start_time
),

tasks AS (
  SELECT
    max(workspace_id) AS workspace_id, cluster_id, job_id, run_id, min(start_ms) AS start_ms, max(end_ms) AS end_ms,
    coalesce(max(job_run_id), run_id) AS job_run_id
  FROM periods
  WHERE cluster_id IN (SELECT resource_id FROM clusters)
  GROUP BY cluster_id, job_id, run_id, div(start_ms, 1000)
),

-- A task names no user. It is that of its job, or else the one that its own cells were logged under.
named_tasks AS (
  SELECT
    t.workspace_id, t.cluster_id, t.job_id, t.start_ms, t.end_ms, max(t.job_run_id) AS job_run_id,
    coalesce(
      max(CASE WHEN translate(j.owner_name, '0123456789', '') <> '' THEN j.owner_name END),
      max(nullif(c.user_name, '(unknown)')), max(j.owner_name)
    ) AS user_name
  FROM tasks t
  LEFT JOIN {{scratch.descriptions}} j
    ON j.resource_type = 'job' AND j.resource_id = t.job_id AND coalesce(j.workspace_id = t.workspace_id, true)
    AND j.since_ms < t.end_ms AND t.end_ms <= j.until_ms
  LEFT JOIN cells c
    ON c.job_id = t.job_id AND coalesce(c.workspace_id = t.workspace_id, true)
    AND c.start_ms <= t.end_ms AND c.end_ms >= t.start_ms
  GROUP BY t.workspace_id, t.cluster_id, t.job_id, t.run_id, t.start_ms, t.end_ms
),

-- The cells of a task are the same work over again.
work AS (
  SELECT workspace_id, cluster_id, user_name, CAST(NULL AS STRING) AS notebook_id, job_id, start_ms, end_ms, job_run_id FROM named_tasks
  UNION ALL
  SELECT *, NULL FROM cells c
  WHERE NOT EXISTS (
    SELECT 1 FROM tasks t
    WHERE t.job_id = c.job_id AND t.cluster_id = c.cluster_id AND c.start_ms <= t.end_ms AND c.end_ms >= t.start_ms
  )
)

SELECT
  k.account_id, k.workspace_id, w.cluster_id AS warehouse_id, w.user_name AS executed_by, w.job_id, w.job_run_id, w.notebook_id,
  timestamp_millis(w.start_ms) AS start_time, timestamp_millis(w.end_ms) AS end_time,
  w.end_ms - w.start_ms AS execution_duration_ms, {{each blanks}} CAST(NULL AS STRING) AS {{name}} {{end}}
FROM work w
JOIN clusters k ON k.resource_id = w.cluster_id AND coalesce(w.workspace_id = k.workspace_id, true)
