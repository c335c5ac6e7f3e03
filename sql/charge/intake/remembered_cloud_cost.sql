-- DuckDB only. Remembered cloud cost. Version 0.2.0 also remembered stored sums, which reach no day.
SELECT *, @REMEMBERED AS source_file
FROM {{seen}} AS seen
WHERE export_reach >= usage_date AND ({{with_clusters}} OR coalesce(cluster_id, instance_pool_id) IS NULL) AND NOT ({{forgotten}})
