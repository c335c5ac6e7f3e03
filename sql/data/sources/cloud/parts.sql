-- DuckDB only. The files' sums under the name of their delivery, whose parts add up.
WITH file_sums AS NOT MATERIALIZED ({{sums}}),

spans AS (
  SELECT
    source_file, billing_period, cloud_account, max(usage_date) FILTER (line_class = 'usage') AS reach,
    regexp_replace(regexp_replace(source_file, {{spark_part}}, ''), {{part_number}}, '\1*\2') AS delivery
  FROM file_sums
  GROUP BY ALL
),

files AS (
  SELECT source_file, delivery, bool_or(is_furthest) AS is_furthest
  FROM (
    SELECT *, reach = max(reach) OVER (PARTITION BY coalesce(billing_period, date_trunc('month', reach)), cloud_account) AS is_furthest
    FROM spans
  )
  GROUP BY ALL
),

deliveries AS (
  SELECT source_file, delivery, bool_or(is_furthest) OVER (PARTITION BY delivery) AS is_latest FROM files
)

SELECT
  file_sums.* REPLACE (
    delivery AS source_file,
    -- Others' machines are many. An old delivery names only those that some file has with Databricks' tags.
    CASE WHEN is_latest OR machine_id IN (SELECT machine_id FROM file_sums WHERE kind NOT IN ('foreign', 'untagged'))
      THEN machine_id END AS machine_id
  ),
  source_file AS part_file
FROM file_sums JOIN deliveries USING (source_file)
