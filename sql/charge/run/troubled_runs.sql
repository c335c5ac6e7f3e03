-- One row: how many runs have failed, not ended or met another, with no run that succeeded starting after them.
-- One that has not ended may be under way for as long as its scratch tables are left alone.
WITH runs AS (
  SELECT
    status, started_at, coalesce(finished_at, started_at + INTERVAL 7 DAY) AS ended_at,
    started_at <= max(finished_at) OVER (ORDER BY started_at ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS met_another,
    max(CASE WHEN status = 'succeeded' THEN started_at END) OVER () AS last_success
  FROM {{table.run_log}} AS l
  WHERE command = 'run'
)

SELECT
  count(CASE WHEN (status <> 'succeeded' OR met_another) AND ended_at >= last_success THEN 1 END) AS troubled_count,
  count(last_success) > 0 AS any_succeeded
FROM runs
