-- DuckDB only. The rows of the files, each with its delivery's path within the folder, and the date that it reaches.
SELECT
  source_rows.*, export_reach,
  CASE WHEN starts_with(source_file, {{folder}}) THEN substr(source_file, length({{folder}}) + 1) ELSE source_file END AS delivery
FROM {{cloud_cost}} AS source_rows
JOIN (SELECT source_file, max(usage_date) AS export_reach FROM {{cloud_cost}} GROUP BY source_file) USING (source_file)
