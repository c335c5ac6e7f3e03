-- One row per line of an Azure cost export. The DBUs are among them, with the same tags as the machines.
WITH typed AS (
  SELECT
    *,
    CASE
      WHEN lower(coalesce(line_type, 'usage')) = 'usage' THEN 'usage'
      WHEN lower(line_type) = 'refund' THEN 'credit'
      WHEN lower(line_type) IN ('purchase', 'tax', 'unusedreservation', 'unusedsavingsplan', 'roundingadjustment') THEN 'other'
    END AS line_class,
    coalesce(replace(lower(line_pricing), ' ', '') IN ('reservation', 'savingsplan'), line_reservation IS NOT NULL) AS is_reserved
  FROM {{lines}} AS export_lines
)

SELECT
  *, 'AZURE' AS cloud, line_day AS usage_date, line_period AS billing_period,
  line_cost AS amount, line_cost AS net_amount, false AS has_net,
  CASE WHEN line_usd_cost <> 0 OR line_cost = 0 THEN line_usd_cost END AS usd_amount,
  CASE WHEN line_cost IS NULL THEN 'no cost' END AS fault,
  coalesce(lower(line_meter) LIKE '%databricks%', false) AS is_own_meter,
  -- The two kinds of export have the same columns. Under actual cost, what is reserved is bought once and used for nothing.
  CASE
    WHEN lower(line_type) IN ('unusedreservation', 'unusedsavingsplan') THEN 'true'
    WHEN is_reserved AND line_class = 'usage' AND line_cost <> 0 THEN 'true'
    WHEN is_reserved AND (line_class = 'usage' OR lower(line_type) = 'purchase') THEN 'false'
  END AS is_amortized,
  CASE WHEN is_reserved AND line_cost = 0 THEN line_cost END AS prepaid, CAST(NULL AS TIMESTAMP) AS exported_at
FROM typed
