-- DuckDB only. The statements as lists of fingerprints, by warehouse and the hours that they start and end in.
SELECT
  account_id, workspace_id, warehouse_id,
  @hour_of(coalesce(end_time_ms, start_time_ms)) AS end_hour,
  @hour_of(least(start_time_ms, end_time_ms)) AS start_hour,
  list(@fingerprint(
    CASE WHEN statement_id IS NULL THEN hash(executed_by, start_time_ms // 1000) ELSE hash(statement_id) END,
    @statement_fullness
  )) AS fingerprints,
  bool_and(coalesce(start_time_ms <= end_time_ms, false)) AS has_sound_times,
  count(end_time_ms) AS ended_count,
  max(@work_time({{did_work}})) AS work_ms
FROM {{scratch.statements}}
GROUP BY ALL
