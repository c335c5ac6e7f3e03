-- One row per unknown type of line and currency.
SELECT
  line_type, currency_code, max(source_file) AS source_file, CAST(count(DISTINCT source_file) AS STRING) AS file_count,
  CAST(sum(line_count) AS STRING) AS line_count, CAST(CAST(round(sum(cost), 2) AS DECIMAL(38,2)) AS STRING) AS cost
FROM ({{unknown}}) AS unknown_lines
GROUP BY line_type, currency_code
