-- One row per sum that deserves a warning. Each `remark` has its words in remarks.ts.
SELECT
  source_file, usage_date, billing_period, cloud_account, remark, coalesce(line_type, '') AS line_type, currency_code,
  CASE WHEN remark IN ('actual', 'committed') THEN prepaid_count ELSE line_count END AS line_count,
  CASE WHEN remark = 'committed' THEN -prepaid ELSE cost END AS cost
FROM (
  SELECT
    *,
    CASE
      WHEN line_class = 'unknown' THEN 'unknown'
      WHEN line_class = 'discount' AND kind = 'untagged' AND cost <> 0 AND NOT lacks_tags THEN 'discount'
      WHEN line_class = 'credit' AND is_charged AND cost <> 0 THEN 'credit'
      WHEN line_class <> 'usage' THEN NULL
      WHEN lacks_tags THEN 'no_tags'
      WHEN NOT is_charged THEN NULL
      WHEN cost <> net_cost THEN 'no_net'
      WHEN prepaid <> 0 THEN 'committed'
      WHEN prepaid = 0 AND is_day_amortized = 'false' THEN 'actual'
    END AS remark
  FROM ({{judged}}) AS judged
) AS remarked
WHERE remark IS NOT NULL
