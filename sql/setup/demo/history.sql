-- The staged statements in the shape of system.query.history.
SELECT
  {{account}} AS account_id,
  w.workspace AS workspace_id,
  CAST(CAST(md5(concat_ws('-', t.stream, t.day_ms, t.n)) AS UUID) AS VARCHAR) AS statement_id,
  s."user" AS executed_by,
  s.user_id AS executed_by_user_id,
  s."user" AS executed_as,
  s.user_id AS executed_as_user_id,
  CASE WHEN chance(t.stream, t.day_ms, t.n, 6) < 0.02 THEN 'FAILED' ELSE 'FINISHED' END AS execution_status,
  {'type': 'WAREHOUSE', 'cluster_id': CAST(NULL AS VARCHAR), 'warehouse_id': w.id} AS compute,
  '<REDACTED>' AS statement_text,
  s.application AS client_application,
  moment(t.start_ms) AS start_time,
  moment(t.end_ms) AS end_time,
  t.end_ms - t.start_ms AS total_duration_ms,
  t.compilation_ms AS compilation_duration_ms,
  t.execution_ms AS execution_duration_ms,
  CAST(t.execution_ms * t.cores * (0.5 + chance(t.stream, t.day_ms, t.n, 7)) AS BIGINT) AS total_task_duration_ms,
  t.execution_ms * t.cores * 20000 AS read_bytes,
  {
    'job_info': {'job_id': CASE WHEN s.origin = 'job' THEN CAST(900000000000 + s.stream AS VARCHAR) END},
    'dashboard_id': CASE WHEN s.origin = 'dashboard' THEN md5('dashboard' || s.stream % 7) END,
    'legacy_dashboard_id': CAST(NULL AS VARCHAR),
    'alert_id': CASE WHEN s.origin = 'alert' THEN md5('alert' || s.stream) END,
    'notebook_id': CASE WHEN s.origin = 'notebook' THEN CAST(3000000000000000 + s.stream AS VARCHAR) END,
    'genie_space_id': CASE WHEN s.origin = 'genie_space' THEN md5('genie') END
  } AS query_source,
  s.query_tags
FROM {{scratch.demo_statements}} t
JOIN (
  SELECT
    *, CAST(7000000000000000 + hash("user") % 1000000000 AS VARCHAR) AS user_id,
    CAST(CAST(tags AS JSON) AS MAP(VARCHAR, VARCHAR)) AS query_tags
  FROM {{scratch.streams}}
) s USING (stream)
JOIN {{scratch.warehouses}} w ON w.warehouse = t.warehouse
ORDER BY t.start_ms
