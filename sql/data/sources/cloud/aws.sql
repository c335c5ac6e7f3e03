-- One row per line of an AWS cost and usage report. Reserved and planned hours cost their amortised part.
SELECT
  *, 'AWS' AS cloud, CAST(line_start AS DATE) AS usage_date, 'true' AS is_amortized,
  CASE lower(line_type)
    WHEN 'discountedusage' THEN coalesce(line_net_reserved_cost, line_reserved_cost)
    WHEN 'savingsplancoveredusage' THEN coalesce(line_net_plan_cost, line_plan_cost)
    ELSE coalesce(line_net_cost, line_cost)
  END AS amount,
  CASE lower(line_type)
    WHEN 'discountedusage' THEN 'reservation_effective_cost'
    WHEN 'savingsplancoveredusage' THEN 'savings_plan_savings_plan_effective_cost'
    ELSE 'line_item_unblended_cost'
  END AS amount_column,
  -- Where the seller is not given, any line of the marketplace may be Databricks'.
  coalesce(lower(line_seller) LIKE '%databricks%', line_biller = 'AWS Marketplace', false) AS is_own_meter,
  lower(line_type) IN ('usage', 'discountedusage', 'savingsplancoveredusage') AS is_usage,
  lower(line_type) IN (
    'tax', 'fee', 'rifee', 'flatratesubscription', 'credit', 'refund',
    'savingsplanupfrontfee', 'savingsplanrecurringfee', 'savingsplannegation',
    'discount', 'bundleddiscount', 'edpdiscount', 'privateratediscount', 'rivolumediscount', 'sppdiscount',
    'distributordiscount'
  ) AS is_left_out
FROM {{lines}} AS export_lines
