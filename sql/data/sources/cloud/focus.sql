-- One row per line of a FOCUS export. Unused commitments are no resource's, and may be dated ahead.
SELECT
  *,
  CASE
    WHEN lower(line_commitment) = 'unused' OR lower(line_type) IN ('purchase', 'tax') THEN 'other'
    WHEN lower(line_type) = 'usage' THEN 'usage'
    WHEN lower(line_type) IN ('credit', 'adjustment') THEN 'credit'
  END AS line_class,
  CASE
    WHEN lower(line_provider) LIKE 'aws%' OR lower(line_provider) LIKE 'amazon%' THEN 'AWS'
    WHEN lower(line_provider) LIKE 'microsoft%' OR lower(line_provider) LIKE 'azure%' THEN 'AZURE'
    WHEN lower(line_provider) LIKE 'google%' THEN 'GCP'
  END AS cloud,
  CAST(line_start AS DATE) AS usage_date, CAST(line_period AS DATE) AS billing_period,
  line_cost AS amount, line_cost AS net_amount, false AS has_net,
  coalesce(CASE WHEN line_usd_cost <> 0 OR line_cost = 0 THEN line_usd_cost END, {{dollars}}) AS usd_amount,
  CASE WHEN line_cost IS NULL THEN 'no EffectiveCost' END AS fault,
  lower(concat_ws(' ', coalesce(line_meter, line_service), line_seller, line_provider)) LIKE '%databricks%' AS is_own_meter,
  'true' AS is_amortized, CAST(NULL AS DECIMAL(38,18)) AS prepaid, CAST(NULL AS TIMESTAMP) AS exported_at
FROM (SELECT *, line_cost AS billed FROM {{lines}} AS export_lines) AS billed_lines
