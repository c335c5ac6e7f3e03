-- One row per day with cost, and one per day and dimension that is matched, with their sums.
SELECT
  CAST(billing_date AS STRING) AS day, dimension, count(*) AS row_count,
  CASE WHEN min(stamp) = max(stamp) THEN min(stamp) END AS stamp,
  concat_ws(' ', {{each amounts}} CAST(CAST(coalesce(sum({{amount}}), 0) AS DECIMAL(38,2)) AS STRING) {{end}}) AS sums
FROM (
  SELECT billing_date, '' AS dimension, '' AS stamp, {{each amounts}} CAST({{amount}} AS DECIMAL(18,2)) AS {{amount}} {{end}}
  FROM {{table.cost_agg_day}} AS c
  UNION ALL
  SELECT billing_date, '', '', {{each amounts}} CAST({{amount}} AS DECIMAL(18,2)) {{end}} FROM {{table.cost_resource_day}} AS r
  UNION ALL
  SELECT billing_date, dimension, stamp, {{each amounts}} {{amount}} {{end}} FROM {{table.payer_day}} AS p
) AS all_rows
WHERE billing_date IS NOT NULL
GROUP BY billing_date, dimension
