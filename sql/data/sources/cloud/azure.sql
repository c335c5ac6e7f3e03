-- One row per line of an Azure cost export. The DBUs are among them, with the same tags as the machines.
SELECT
  *, 'AZURE' AS cloud, line_day AS usage_date, line_cost AS amount, 'cost' AS amount_column,
  coalesce(lower(line_meter) LIKE '%databricks%', false) AS is_own_meter,
  lower(coalesce(line_type, 'usage')) = 'usage' AS is_usage,
  lower(line_type) IN ('purchase', 'refund', 'tax', 'unusedreservation', 'unusedsavingsplan', 'roundingadjustment')
    AS is_left_out
FROM {{lines}} AS export_lines
