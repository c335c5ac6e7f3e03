-- One row per bill and day, with what tells a whole bill from a piece of one.
WITH evidence AS (
  SELECT
    usage_date AS billing_date,
    coalesce(account_id, '(unknown)') AS account_id, coalesce(workspace_id, '(unknown)') AS workspace_id,
    bill_id,
    count(CASE WHEN side = 'delivered' THEN 1 END) AS delivered_count,
    count(CASE WHEN side = 'cloud' THEN 1 END) AS delivered_cloud_count,
    count(CASE WHEN side = 'counted' AND record_id IS NULL THEN 1 END) AS nameless_count,
    count(CASE WHEN side = 'counted' AND quantity >= 0 AND coalesce(record_type, 'ORIGINAL') = 'ORIGINAL' THEN 1 END)
      AS original_count,
    CAST(sum(CASE WHEN side = 'counted' AND quantity > 0 THEN quantity END) AS STRING) AS gross_quantity,
    count(CASE WHEN side = 'remembered' THEN 1 END) AS remembered_count,
    CAST(sum(CASE WHEN side = 'remembered' THEN quantity END) AS STRING) AS remembered_quantity
  FROM (
    SELECT
      side, usage_date, account_id, workspace_id, bill_id, record_id, record_type,
      usage_quantity AS quantity
    FROM (
      SELECT 'counted' AS side, {{usage_columns}} FROM {{scratch.usage_records}}
      UNION ALL
      SELECT 'delivered', {{usage_columns}} FROM {{scratch.usage_rows}} WHERE source_file <> @REMEMBERED
      UNION ALL
      SELECT 'remembered', {{usage_columns}} FROM {{remembered_usage}} AS earlier_rows
    ) AS usage_sides
    WHERE usage_date >= {{from}} AND usage_date <= {{to}} AND @is_billed
    UNION ALL
    SELECT 'cloud', usage_date, account_id, workspace_id, warehouse_id, NULL, NULL, NULL
    FROM {{scratch.cloud_lines}} AS source_rows
    WHERE usage_date >= {{from}} AND usage_date <= {{to}} AND source_file <> @REMEMBERED
  ) AS all_sides
  GROUP BY usage_date, account_id, workspace_id, bill_id
)

SELECT
  CAST(billing_date AS STRING) AS billing_date, account_id, workspace_id, bill_id,
  CAST(b.dbu AS STRING) AS dbu, CAST(b.dbu_cost AS STRING) AS dbu_cost, CAST(b.cloud_cost AS STRING) AS cloud_cost,
  b.currency_code, CAST(b.exact_quantity AS STRING) AS exact_quantity, b.usage_row_count, b.priced_row_count, b.last_usage_ms,
  e.delivered_count, e.delivered_cloud_count, e.nameless_count, e.original_count, e.gross_quantity,
  e.remembered_count, e.remembered_quantity
FROM {{scratch.bills}} b
LEFT JOIN evidence e USING (billing_date, account_id, workspace_id, bill_id)
