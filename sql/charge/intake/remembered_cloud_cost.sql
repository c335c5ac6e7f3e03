-- DuckDB only. Remembered cloud cost, with the date that its export reached.
SELECT
  {{columns}}, @REMEMBERED AS source_file, export_reach
FROM {{seen}} AS seen
WHERE NOT ({{forgotten}})
