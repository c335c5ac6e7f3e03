-- One row per warehouse-day, sender and origin with its sums, and with one key for its user and one for that user's origin.
-- Activity has a row for each set of symptoms, as detail_id.
WITH sums AS (
  SELECT
    sender_key, warehouse_key, day_key, user_name, origin_type,
    coalesce(nullif(origin_id, ''), '(unknown)') AS origin_name,
    min(activity_key) AS activity_key,
    CAST(sum(statement_count) AS BIGINT) AS statement_count,
    CAST(sum(sum_duration_ms) AS BIGINT) AS duration_ms,
    CAST(sum(sum_work_ms) AS BIGINT) AS work_ms,
    {{each symptoms}}
      count(CASE WHEN (detail_id & {{bit}}) > 0 THEN 1 END) AS {{symptom}}_known,
      CAST(sum(CASE WHEN (detail_id & (2 * {{bit}})) > 0 THEN statement_count ELSE 0 END) AS BIGINT) AS {{symptom}}_count,
      CAST(sum(CASE WHEN (detail_id & (2 * {{bit}})) > 0 THEN sum_work_ms ELSE 0 END) AS BIGINT) AS {{symptom}}_work_ms
    {{end}},
    {{each measures}} CAST(sum(CASE WHEN (detail_id & (2 * {{bit}})) > 0 THEN sum_{{source}} ELSE 0 END) AS BIGINT) AS {{metric}} {{end}}
  FROM {{scratch.activity}}
  WHERE warehouse_key IS NOT NULL
  GROUP BY sender_key, warehouse_key, day_key, user_name, origin_type, origin_id
)

SELECT
  *,
  min(activity_key) OVER (PARTITION BY warehouse_key, user_name) AS person_key,
  min(activity_key) OVER (PARTITION BY warehouse_key, user_name, origin_type, origin_name) AS origin_key
FROM sums
