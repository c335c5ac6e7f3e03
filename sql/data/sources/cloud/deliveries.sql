-- DuckDB only. The rows of all deliveries. One that reaches further replaces another later on. Of those that reach
-- equally far, amortized cost counts, and then the last by name: the clouds put the time into the path.
WITH delivered AS MATERIALIZED ({{rows}}),

deliveries AS (
  FROM (SELECT source_file, max(usage_date) AS reach FROM delivered GROUP BY ALL)
  JOIN (SELECT source_file, max(is_amortized) AS is_amortized FROM {{scratch.cloud_sums}} GROUP BY ALL) USING (source_file)
),

keyed AS (
  SELECT
    d.* EXCLUDE (is_amortized), reach, deliveries.is_amortized,
    -- A row that has neither cost nor machine only tells the reach.
    CASE WHEN cost IS NOT NULL OR machine_id IS NOT NULL THEN concat_ws(
      '|', coalesce(billing_period, CAST(date_trunc('month', usage_date) AS DATE)), coalesce(cloud_account, ''), usage_date,
      coalesce(machine_id, warehouse_id, instance_pool_id, '')
    ) END AS line_key
  FROM delivered AS d JOIN deliveries USING (source_file)
),

rivals AS (
  SELECT
    line_key, source_file, first_value(source_file) OVER of_line AS counting_file,
    cost IS DISTINCT FROM first_value(cost) OVER of_line
      AND (is_amortized = 'false' AND first_value(is_amortized) OVER of_line = 'true') IS NOT TRUE AS differs
  FROM (
    SELECT line_key, source_file, reach, is_amortized, sum(cost) AS cost FROM keyed
    WHERE line_key IS NOT NULL AND reach IN (SELECT reach FROM deliveries GROUP BY reach HAVING count(*) > 1)
    GROUP BY ALL
  )
  WINDOW of_line AS (PARTITION BY line_key, reach ORDER BY (is_amortized = 'true') IS TRUE DESC, source_file DESC)
)

SELECT
  keyed.* REPLACE (CASE WHEN source_file <> counting_file THEN NULL ELSE cost END AS cost),
  CASE WHEN differs THEN counting_file END AS overruled_by
FROM keyed LEFT JOIN rivals USING (line_key, source_file)
