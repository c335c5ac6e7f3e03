-- DuckDB only. The lines of unknown types, each day from the one delivery that counts, as in deliveries.sql.
WITH delivered AS (
  SELECT * REPLACE (regexp_replace(source_file, {{part_number}}, '\1*\2') AS source_file) FROM ({{unknown}})
),

reaching AS (
  SELECT source_file, max(usage_date) AS reach
  FROM (FROM delivered UNION ALL BY NAME FROM {{scratch.cloud_exports}})
  GROUP BY source_file
)

SELECT * FROM delivered JOIN reaching USING (source_file)
QUALIFY rank() OVER (PARTITION BY usage_date, line_type, currency_code ORDER BY reach DESC, source_file DESC) = 1
