-- One row per change of a cluster, job or pipeline, with its name, owner and tags, and the time for which it holds.
-- A job's run_as is a number, unless the table is new enough to give the name too.
WITH changes AS (
  SELECT
    'cluster' AS resource_type, cluster_id AS resource_id, workspace_id, change_time, cluster_name AS resource_name,
    owned_by AS owner_name, auto_termination_minutes AS auto_stop_minutes, CAST(NULL AS STRING) AS tags
  FROM {{clusters}} AS source_rows WHERE change_time < {{until}}
  UNION ALL
  SELECT
    'job', job_id, workspace_id, change_time, job_name,
    coalesce(
      nullif(run_as_user_name, ''),
      CASE WHEN coalesce(nullif(run_as, '') = creator_id, nullif(run_as, '') IS NULL) THEN nullif(creator_user_name, '') END,
      run_as
    ),
    NULL, tags
  FROM {{jobs}} AS source_rows WHERE change_time < {{until}}
  UNION ALL
  SELECT 'pipeline', pipeline_id, workspace_id, change_time, pipeline_name, coalesce(nullif(run_as, ''), created_by), NULL, tags
  FROM {{pipelines}} AS source_rows WHERE change_time < {{until}}
),

named AS (
  SELECT
    resource_type, resource_id, workspace_id, unix_millis(change_time) AS since_ms, nullif(resource_name, '') AS resource_name,
    CASE WHEN @is_somebody({{owner}}) THEN {{owner}} END AS owner_name, auto_stop_minutes, tags
  FROM changes
)

-- The first record also holds before it was written, as the table may be younger than the usage.
SELECT
  resource_type, resource_id, workspace_id, resource_name, owner_name, auto_stop_minutes, tags,
  CASE WHEN row_number() OVER in_order > 1 THEN since_ms ELSE 0 END AS since_ms,
  coalesce(lead(since_ms) OVER in_order, @NEVER_MS) AS until_ms
FROM named
WINDOW in_order AS (
  PARTITION BY resource_type, resource_id, workspace_id
  ORDER BY named.since_ms, owner_name NULLS FIRST, resource_name NULLS FIRST, auto_stop_minutes NULLS FIRST, tags NULLS FIRST
)
