-- DuckDB only. The rows of files that bear on what counts, each with its delivery's place among those of its day.
-- The date that a delivery reaches would change with every day that it gains.
SELECT *, dense_rank() OVER (PARTITION BY usage_date ORDER BY export_reach) AS delivery_place
FROM ({{delivered}})
WHERE {{in_range}} AND (cost IS NOT NULL OR machine_id IS NOT NULL)
