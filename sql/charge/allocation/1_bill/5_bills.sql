-- One row per billed warehouse-day or product-day. This is the one place where the bill is rounded.
-- Later steps join on the integer keys, which hold for one run only.
WITH lines AS (
  SELECT
    billing_date, account_id, workspace_id, bill_id, cloud, usage_unit, dbu, cost, row_count, start_ms, end_ms,
    CAST(NULL AS DECIMAL(38,18)) AS cloud_cost
  FROM {{scratch.usage}}
  UNION ALL
  SELECT billing_date, account_id, workspace_id, bill_id, cloud, NULL, NULL, NULL, 0, NULL, NULL, cost
  FROM {{scratch.cloud_costs}}
  WHERE currency_code = {{currency}}
),

totals AS (
  SELECT
    billing_date, account_id, workspace_id, bill_id,
    CAST(unix_date(billing_date) AS BIGINT) * @DAY_MS AS day_ms,
    coalesce(max(CASE WHEN row_count > 0 THEN cloud END), max(cloud)) AS cloud,
    CAST(coalesce(sum(dbu), 0) AS DECIMAL(38,18)) AS exact_quantity,
    CAST(coalesce(sum(CASE WHEN usage_unit = 'DBU' THEN dbu END), 0) AS DECIMAL(18,2)) AS dbu,
    CAST(sum(cost) AS DECIMAL(18,2)) AS dbu_cost,
    CAST(sum(cloud_cost) AS DECIMAL(18,2)) AS cloud_cost,
    CAST(coalesce(sum(CASE WHEN cost IS NULL THEN dbu END), 0) AS DECIMAL(18,2)) AS unpriced_quantity,
    CAST(sum(row_count) AS BIGINT) AS usage_row_count,
    CAST(sum(CASE WHEN cost IS NULL THEN 0 ELSE row_count END) AS BIGINT) AS priced_row_count,
    min(start_ms) AS start_ms,
    max(end_ms) AS end_ms
  FROM lines
  GROUP BY billing_date, account_id, workspace_id, bill_id
  HAVING CASE
    WHEN @is_too_large(sum(abs(lines.cost))) OR @is_too_large(sum(abs(lines.cloud_cost)))
      OR @is_too_large(sum(CASE WHEN usage_unit = 'DBU' THEN abs(lines.dbu) END))
    THEN @refuse_bill(billing_date, bill_id) ELSE true
  END
),

-- The source has a row per change: the last one before the end of the day describes the day.
described AS (
  SELECT
    t.*, w.warehouse_name, w.auto_stop_minutes, w.min_clusters,
    row_number() OVER (
      PARTITION BY t.billing_date, t.account_id, t.workspace_id, t.bill_id
      ORDER BY w.change_time DESC, w.auto_stop_minutes DESC NULLS LAST, w.warehouse_name NULLS LAST,
        w.min_clusters DESC NULLS LAST
    ) AS age
  FROM totals t
  LEFT JOIN (SELECT * FROM {{warehouses}} AS source_rows WHERE change_time < {{until}}) w
    ON w.warehouse_id = t.bill_id
    AND coalesce(w.account_id, t.account_id) = t.account_id
    AND coalesce(w.workspace_id, t.workspace_id) = t.workspace_id
    AND unix_millis(w.change_time) < t.day_ms + @DAY_MS
)

SELECT
  CAST(row_number() OVER (ORDER BY account_id, workspace_id, bill_id, billing_date) AS INT) AS day_key,
  CAST(dense_rank() OVER (ORDER BY account_id, workspace_id, bill_id) AS INT) AS warehouse_key,
  billing_date, account_id, workspace_id, bill_id, warehouse_name, cloud, day_ms,
  exact_quantity, dbu, dbu_cost, cloud_cost, {{currency}} AS currency_code, unpriced_quantity,
  usage_row_count, priced_row_count, end_ms AS last_usage_ms,
  least(start_ms, day_ms) AS start_ms,
  greatest(end_ms, day_ms + @DAY_MS) AS end_ms,
  CASE WHEN auto_stop_minutes >= 0 THEN auto_stop_minutes ELSE {{auto_stop_minutes}} END AS auto_stop_minutes,
  CASE WHEN auto_stop_minutes >= 0 THEN 'known' ELSE 'assumed' END AS auto_stop_basis,
  greatest(coalesce(min_clusters, 1), 1) AS base_clusters
FROM described
WHERE age = 1
