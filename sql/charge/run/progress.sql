-- The checkpoint, the ranges of days that runs have covered, and the first days of the closed months.
SELECT 'checkpoint' AS kind, CAST(NULL AS STRING) AS first_day, CAST(CAST(last_processed_date AS DATE) AS STRING) AS last_day
FROM {{table.checkpoint}} AS c
WHERE last_processed_date IS NOT NULL
UNION ALL
SELECT 'computed', CAST(first_day AS STRING), CAST(last_day AS STRING)
FROM {{table.computed_range}} AS r
UNION ALL
SELECT 'closed', month || '-01', month || '-01'
FROM {{table.month_close}} AS m
WHERE reopened_at IS NULL
