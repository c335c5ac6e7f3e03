-- One row per line of a FOCUS export. Unused commitments are no resource's, and may be dated ahead.
SELECT
  *,
  CASE
    WHEN lower(line_provider) LIKE 'aws%' OR lower(line_provider) LIKE 'amazon%' THEN 'AWS'
    WHEN lower(line_provider) LIKE 'microsoft%' OR lower(line_provider) LIKE 'azure%' THEN 'AZURE'
    WHEN lower(line_provider) LIKE 'google%' THEN 'GCP'
  END AS cloud,
  CAST(line_start AS DATE) AS usage_date, line_cost AS amount, 'EffectiveCost' AS amount_column, 'true' AS is_amortized,
  lower(concat_ws(' ', coalesce(line_meter, line_service), line_seller, line_provider)) LIKE '%databricks%' AS is_own_meter,
  lower(line_type) = 'usage' AND lower(coalesce(line_commitment, '')) <> 'unused' AS is_usage,
  lower(line_type) IN ('purchase', 'tax', 'credit', 'adjustment') OR lower(line_commitment) = 'unused' AS is_left_out
FROM {{lines}} AS export_lines
