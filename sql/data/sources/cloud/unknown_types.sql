-- One row per file or table, day, type and currency, of the lines that are neither usage nor left out on purpose.
SELECT
  source_file, usage_date, coalesce(line_type, '') AS line_type, upper(line_currency) AS currency_code,
  count(*) AS line_count, sum(amount) AS cost
FROM ({{lines}}) AS typed_lines
WHERE NOT coalesce(is_usage OR is_left_out, false)
GROUP BY 1, 2, 3, 4
