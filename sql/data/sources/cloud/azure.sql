-- One row per line of an Azure cost export. The DBUs are among them, with the same tags as the machines.
SELECT
  *, 'AZURE' AS cloud, line_day AS usage_date, line_cost AS amount, 'cost' AS amount_column,
  -- The two kinds of export have the same columns. Under actual cost, what is reserved is bought once and used for nothing.
  CASE
    WHEN lower(line_type) IN ('unusedreservation', 'unusedsavingsplan') THEN 'true'
    WHEN lower(line_pricing) IN ('reservation', 'savingsplan') OR (line_pricing IS NULL AND line_reservation IS NOT NULL)
      THEN CASE WHEN lower(coalesce(line_type, 'usage')) = 'usage' AND line_cost <> 0 THEN 'true' ELSE 'false' END
  END AS is_amortized,
  coalesce(lower(line_meter) LIKE '%databricks%', false) AS is_own_meter,
  lower(coalesce(line_type, 'usage')) = 'usage' AS is_usage,
  lower(line_type) IN ('purchase', 'refund', 'tax', 'unusedreservation', 'unusedsavingsplan', 'roundingadjustment')
    AS is_left_out
FROM {{lines}} AS export_lines
