-- The rows of product_day for the batch.
WITH counts AS (
  SELECT
    p.day_key, sum(c.command_count) AS command_count, sum(c.busy_minutes) AS busy_minutes,
    count(CASE WHEN p.is_described THEN 1 END) + coalesce(sum(c.described_count), 0) AS described_count
  FROM {{scratch.measured_parts}} p
  LEFT JOIN {{scratch.part_counts}} c ON c.part_key = p.part_key
  GROUP BY p.day_key
)

SELECT
  b.billing_date, b.account_id, b.workspace_id, b.product, b.cloud,
  b.dbu, b.dbu_cost, b.cloud_cost, b.currency_code, b.unpriced_quantity, b.exact_quantity,
  b.usage_row_count, b.priced_row_count, timestamp_millis(b.last_usage_ms) AS last_usage_time,
  CAST(coalesce(c.command_count, 0) AS BIGINT) AS command_count,
  CAST(coalesce(c.busy_minutes, 0) AS INT) AS busy_minutes,
  CAST(c.described_count AS BIGINT) AS described_count,
  'history' AS shares_from, {{settings}} AS settings
FROM {{scratch.product_bills}} b
LEFT JOIN counts c ON c.day_key = b.day_key
