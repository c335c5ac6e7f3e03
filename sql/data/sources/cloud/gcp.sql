-- One row per line of Google Cloud's billing export. A line costs its cost plus its credits, which are negative.
WITH credited AS (
  SELECT *, CAST(CAST(line_cost AS DECIMAL(36,18)) + {{credits}} AS DECIMAL(38,18)) AS billed FROM {{lines}} AS export_lines
)

SELECT
  *,
  CASE
    -- A correction repeats the labels of the line that it takes back.
    WHEN lower(coalesce(line_type, 'regular')) IN ('regular', 'adjustment') THEN 'usage'
    WHEN replace(lower(line_type), ' ', '_') IN ('tax', 'rounding_error') THEN 'other'
  END AS line_class,
  'GCP' AS cloud, CAST(line_start AS DATE) AS usage_date,
  TRY_CAST(left(line_period, 4) || '-' || substr(replace(line_period, '-', ''), 5, 2) || '-01' AS DATE) AS billing_period,
  billed AS amount, billed AS net_amount, false AS has_net, {{dollars}} AS usd_amount,
  CASE
    WHEN line_cost IS NULL THEN 'no cost'
    WHEN regexp_extract(line_credits, {{sound_credits}}, 0) = '' AND line_credits <> '' THEN 'credits that are not a JSON list with amounts'
  END AS fault,
  lower(concat_ws(' ', line_service, line_seller)) LIKE '%databricks%' AS is_own_meter,
  CAST(NULL AS STRING) AS is_amortized,
  CASE WHEN line_credits LIKE '%COMMITTED_USAGE_DISCOUNT%' THEN CAST({{commitment_credits}} AS DECIMAL(38,18)) END AS prepaid,
  line_exported AS exported_at
FROM credited
