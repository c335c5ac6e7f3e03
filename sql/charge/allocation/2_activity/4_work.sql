-- One row per statement, with the time it occupies, its origin and its cleaned metrics.
-- sender_key stands for the warehouse, day, sender and origin, which are slow to join on as text.
SELECT *, {{sender_key}} AS sender_key FROM (
  SELECT
    account_id, workspace_id, warehouse_id,
    executed_by, executed_by_user_id, executed_as, executed_as_user_id, {{user_tag}} AS user_tag,
    CASE
      WHEN dashboard_id <> '' OR legacy_dashboard_id <> '' THEN 'dashboard'
      WHEN job_id <> '' THEN 'job'
      WHEN notebook_id <> '' THEN 'notebook'
      WHEN genie_space_id <> '' THEN 'genie_space'
      WHEN alert_id <> '' THEN 'alert'
      ELSE 'application'
    END AS origin_type,
    CASE
      WHEN dashboard_id <> '' THEN dashboard_id
      WHEN legacy_dashboard_id <> '' THEN legacy_dashboard_id
      WHEN job_id <> '' THEN job_id
      WHEN notebook_id <> '' THEN notebook_id
      WHEN genie_space_id <> '' THEN genie_space_id
      WHEN alert_id <> '' THEN alert_id
      ELSE client_application
    END AS origin_id,
    {{detail_id}} AS detail_id, {{marks}}
    coalesce(end_time_ms, start_time_ms) AS ended_ms,
    @day_of(coalesce(end_time_ms, start_time_ms)) AS end_day,
    coalesce(start_time_ms, end_time_ms) AS start_ms,
    CASE WHEN end_time_ms > start_time_ms THEN end_time_ms ELSE coalesce(start_time_ms, end_time_ms) + 1 END AS end_ms,
    {{each metrics}} CASE WHEN {{metric}} > 0 THEN {{metric}} ELSE 0 END AS {{metric}} {{end}}
  FROM {{statements}}
) AS described
