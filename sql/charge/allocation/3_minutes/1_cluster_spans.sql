-- One row per distinct warehouse event, with the time until the next one, over which its clusters ran.
-- Events may be unsorted and repeated; those of one instant take the order of a warehouse life cycle.
WITH warehouses AS (
  SELECT DISTINCT warehouse_key, account_id, workspace_id, warehouse_id FROM {{scratch.batch_bills}}
),

copies AS (
  SELECT DISTINCT
    w.warehouse_key,
    unix_millis(e.event_time) AS start_ms,
    upper(e.event_type) <> 'STARTING' AS has_started,
    upper(e.event_type) IN ('STOPPING', 'STOPPED') AS is_stopping,
    upper(e.event_type) = 'STOPPED' AS has_stopped,
    CASE
      WHEN upper(e.event_type) = 'STOPPED' THEN 0
      WHEN e.cluster_count IS NOT NULL THEN greatest(e.cluster_count, 0)
      WHEN upper(e.event_type) = 'STOPPING' THEN 0
      ELSE 1
    END AS clusters
  FROM {{events}} AS e
  JOIN warehouses w
    ON w.warehouse_id = e.warehouse_id
    AND coalesce(e.account_id, w.account_id) = w.account_id
    AND coalesce(e.workspace_id, w.workspace_id) = w.workspace_id
  WHERE e.event_time >= {{since}} AND e.event_time < {{until}}
),

-- A spreadsheet cuts or rounds a time to the second, which makes no other event of it.
events AS (
  SELECT
    *,
    start_ms % 1000 = 0 AND coalesce(
      least(start_ms - lag(start_ms) OVER alike, (lead(start_ms) OVER alike) - start_ms) < 1000, false
    ) AS is_rounded_copy
  FROM copies
  WINDOW alike AS (PARTITION BY warehouse_key, has_started, is_stopping, has_stopped, clusters ORDER BY start_ms)
)

SELECT
  warehouse_key,
  -- A warehouse that is stopping has stopped, unless an event says when.
  CASE WHEN is_stopping AND NOT coalesce(lead(has_stopped) OVER in_order, false) THEN 0 ELSE clusters END AS clusters,
  is_stopping,
  is_stopping IS DISTINCT FROM lag(is_stopping) OVER in_order AS starts_or_stops,
  start_ms,
  least(lead(start_ms) OVER in_order, start_ms + {{event_life_ms}}) AS end_ms
FROM events
WHERE NOT is_rounded_copy
WINDOW in_order AS (PARTITION BY warehouse_key ORDER BY start_ms, has_started, is_stopping, has_stopped, clusters)
