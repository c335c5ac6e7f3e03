-- One row per warehouse, day of ending, sender and origin, with sums and maxima of the metrics.
-- Names are normalised after the grouping, on thousands of rows rather than millions.
-- The key has a fixed order, since it may be computed more than once. That order differs between the engines.
WITH grouped AS (
  SELECT
    {{sender_of_group}}, sender_key, detail_id,
    CAST(sum(statement_count) AS BIGINT) AS statement_count,
    timestamp_millis(max(ended_ms)) AS last_statement_time,
    {{each metrics}} CAST(sum(sum_{{metric}}) AS BIGINT) AS sum_{{metric}}, max(max_{{metric}}) AS max_{{metric}} {{end}}
  FROM {{scratch.sittings}}
  GROUP BY {{by_sender}}, sender_key, detail_id
),

warehouses AS (
  SELECT DISTINCT warehouse_key, account_id, workspace_id, warehouse_id FROM {{scratch.batch_bills}}
),

named AS (
  SELECT *, {{charged_user}} AS user_name, {{by_name}} AS by_name, {{as_name}} AS as_name FROM grouped
)

SELECT
  CAST(row_number() OVER (ORDER BY n.sender_key, n.detail_id) AS INT) AS activity_key,
  w.warehouse_key,
  b.day_key,
  n.*,
  CASE
    WHEN n.user_name = n.by_name THEN n.executed_by_user_id
    WHEN n.by_name IS NULL AND n.user_name = n.as_name THEN n.executed_as_user_id
    WHEN n.user_name = '(unknown)' THEN n.user_name
  END AS user_id
FROM named n
JOIN (SELECT DISTINCT warehouse_id FROM warehouses) billed ON billed.warehouse_id = n.warehouse_id
-- A billed warehouse under another account or workspace gets no key and no share, but is reported.
LEFT JOIN warehouses w
  ON w.warehouse_id = n.warehouse_id
  AND w.account_id = coalesce(n.account_id, '(unknown)')
  AND w.workspace_id = coalesce(n.workspace_id, '(unknown)')
LEFT JOIN {{scratch.batch_bills}} b ON b.warehouse_key = w.warehouse_key AND b.day_ms = n.end_day * @DAY_MS
