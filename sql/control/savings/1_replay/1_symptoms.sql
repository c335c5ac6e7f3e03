-- History with the figures that the pipeline is to sum, in the place of the metrics of a split. A statement's symptoms
-- are one number, with two bits for each: whether history has its column, and whether the statement suffers from it.
SELECT
  *,
  {{each symptoms joined by +}} CASE WHEN {{symptom}} THEN 3 WHEN NOT {{symptom}} THEN 1 ELSE 0 END * {{bit}} {{end}} AS symptoms
FROM (
  SELECT
    *,
    unix_millis(end_time) - unix_millis(start_time) AS duration_ms,
    coalesce(total_task_duration_ms, unix_millis(end_time) - unix_millis(start_time)) AS work_ms,
    execution_status = 'FAILED' AS failed,
    spilled_local_bytes >= {{spill_gb}} * CAST(1000000000 AS BIGINT) AS spill,
    waiting_at_capacity_duration_ms >= {{queue_seconds}} * 1000 AS queued,
    waiting_for_compute_duration_ms >= {{cold_start_seconds}} * 1000 AS cold_start,
    CASE WHEN pruned_files IS NOT NULL AND read_files IS NOT NULL THEN
      read_files >= {{pruning_min_files}} AND pruned_files * 100 < {{pruning_percent}} * (pruned_files + read_files)
    END AS poor_pruning,
    read_bytes >= {{large_scan_gb}} * CAST(1000000000 AS BIGINT) AS large_scan
  FROM {{history}} AS source_rows
) AS statements
