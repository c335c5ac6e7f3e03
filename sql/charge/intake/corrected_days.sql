-- The days that rows have lately arrived for. A correction keeps the date of the row that it corrects.
SELECT DISTINCT CAST({{day}} AS STRING) AS day
FROM ({{rows}}) AS wanted
WHERE ingestion_date >= {{since}} OR ingestion_date IS NULL
