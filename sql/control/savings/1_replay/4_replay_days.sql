-- One row per warehouse-day with usage. A day is observed only if history can be trusted to hold its statements:
-- or else a missing export would pass for a warehouse that nobody needs.
WITH workspace_days AS (
  SELECT DISTINCT coalesce(workspace_id, '(unknown)') AS workspace_id, end_day FROM {{scratch.activity}}
),

-- Only a warehouse that never stops can be billed for a whole day without work, as on a weekend.
extents AS (
  SELECT workspace_id, @day_of(unix_millis(min(end_time))) AS first_day, @day_of(unix_millis(max(end_time))) AS last_day
  FROM {{history}} AS source_rows
  WHERE {{any_never_stops}} AND end_time >= {{around_since}} AND end_time < {{around_until}}
  GROUP BY workspace_id
),

types AS (
  SELECT warehouse_id, max_by(upper(warehouse_type), change_time) AS warehouse_type
  FROM {{warehouses}} AS source_rows
  WHERE change_time < {{period_until}} AND warehouse_type IS NOT NULL
  GROUP BY warehouse_id
),

skus AS (
  SELECT billing_date, bill_id, bool_or(upper(sku_name) LIKE '%SERVERLESS%') AS is_serverless
  FROM {{scratch.usage}}
  GROUP BY billing_date, bill_id
)

SELECT
  d.day_key, b.warehouse_key, d.billing_date, d.account_id, d.workspace_id, d.warehouse_id, d.warehouse_name,
  b.day_ms, b.start_ms, b.end_ms, b.base_clusters, d.auto_stop_minutes, d.auto_stop_basis, d.statement_count,
  CAST(d.auto_stop_minutes AS BIGINT) * @MINUTE_MS AS auto_stop_ms,
  s.is_serverless OR coalesce(t.warehouse_type = 'SERVERLESS', false) AS is_serverless,
  d.busy_minutes > 0 OR w.workspace_id IS NOT NULL OR CASE
    WHEN d.auto_stop_minutes > 0 THEN d.busy_minutes_before > 0
    ELSE coalesce(d.idle_basis <> 'unobserved' AND @day_of(b.day_ms) BETWEEN e.first_day AND e.last_day, false)
  END AS is_observed,
  d.dbu_cost + coalesce(d.cloud_cost, 0) AS cost,
  @in_hundredths(d.dbu_cost + coalesce(d.cloud_cost, 0)) AS cents,
  nullif(@in_hundredths(d.dbu_cost), 0) AS dbu_cents,
  d.currency_code
FROM {{scratch.days}} d
JOIN {{scratch.batch_bills}} b ON b.day_key = d.day_key
JOIN skus s ON s.billing_date = d.billing_date AND s.bill_id = d.warehouse_id
LEFT JOIN types t ON t.warehouse_id = d.warehouse_id
LEFT JOIN workspace_days w ON w.workspace_id = d.workspace_id AND w.end_day = @day_of(b.day_ms)
LEFT JOIN extents e ON e.workspace_id = d.workspace_id
