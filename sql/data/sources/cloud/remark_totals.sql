-- One row per remark, type of line and currency.
SELECT
  remark, line_type, currency_code, max(source_file) AS source_file, CAST(count(DISTINCT source_file) AS STRING) AS file_count,
  CAST(min(usage_date) AS STRING) AS first_day, CAST(max(usage_date) AS STRING) AS last_day,
  CAST(sum(line_count) AS STRING) AS line_count, CAST(CAST(round(sum(cost), 2) AS DECIMAL(38,2)) AS STRING) AS cost
FROM ({{remarks}}) AS remarks
GROUP BY remark, line_type, currency_code
