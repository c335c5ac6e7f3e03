-- One row per line of an AWS cost and usage report. Reserved and planned hours cost their amortised part.
WITH typed AS (
  SELECT
    *,
    CASE
      WHEN lower(line_type) IN ('usage', 'discountedusage', 'savingsplancoveredusage') THEN 'usage'
      -- Each is named for its contract: EdpDiscount, PrivateRateDiscount, BundledDiscount and others.
      WHEN lower(line_type) LIKE '%discount' THEN 'discount'
      WHEN lower(line_type) IN ('credit', 'refund') THEN 'credit'
      WHEN lower(line_type) IN (
        'tax', 'fee', 'rifee', 'flatratesubscription', 'savingsplanupfrontfee', 'savingsplanrecurringfee', 'savingsplannegation'
      ) THEN 'other'
    END AS line_class,
    CASE lower(line_type)
      WHEN 'discountedusage' THEN line_reserved_cost
      WHEN 'savingsplancoveredusage' THEN line_plan_cost
      ELSE line_cost
    END AS plain,
    CASE lower(line_type)
      WHEN 'discountedusage' THEN line_net_reserved_cost
      WHEN 'savingsplancoveredusage' THEN line_net_plan_cost
      ELSE line_net_cost
    END AS net
  FROM {{lines}} AS export_lines
)

SELECT
  *, 'AWS' AS cloud, CAST(line_start AS DATE) AS usage_date, CAST(line_period AS DATE) AS billing_period,
  coalesce(plain, net) AS amount,
  -- Net costs have the discounts in them already.
  CASE WHEN line_class = 'discount' THEN coalesce(net, 0) ELSE coalesce(net, plain) END AS net_amount,
  line_class = 'usage' AND (net <> 0 OR (net = 0 AND line_discount <> 0)) AS has_net,
  CAST(NULL AS DECIMAL(38,18)) AS usd_amount,
  CASE WHEN coalesce(plain, net) IS NULL THEN CASE lower(line_type)
    WHEN 'discountedusage' THEN 'no reservation_effective_cost'
    WHEN 'savingsplancoveredusage' THEN 'no savings_plan_savings_plan_effective_cost'
    ELSE 'no line_item_unblended_cost'
  END END AS fault,
  -- Where the seller is not given, any line of the marketplace may be Databricks'.
  coalesce(lower(line_seller) LIKE '%databricks%', line_biller = 'AWS Marketplace', false) AS is_own_meter,
  'true' AS is_amortized, CAST(NULL AS DECIMAL(38,18)) AS prepaid, CAST(NULL AS TIMESTAMP) AS exported_at
FROM typed
