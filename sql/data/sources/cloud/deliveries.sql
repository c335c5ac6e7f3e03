-- DuckDB only. The files' sums by delivery, whose parts add up. A delivery that reaches further replaces another
-- later on. Of those that reach equally far, the last by name counts: the clouds put the time into the path.
WITH delivered AS (
  SELECT
    regexp_replace(source_file, {{part_number}}, '\1*\2') AS source_file,
    usage_date, currency_code, warehouse_id, cluster_id, instance_pool_id, billing_period, cloud_account, machine_id,
    max(cloud) AS cloud, max(is_amortized) AS is_amortized, sum(cost) AS cost
  FROM ({{sums}})
  GROUP BY ALL
),

deliveries AS (
  SELECT source_file, max(usage_date) AS reach, max(is_amortized) AS is_amortized FROM delivered GROUP BY ALL
),

keyed AS (
  SELECT
    d.* EXCLUDE (is_amortized), reach, deliveries.is_amortized,
    -- A row that has neither cost nor machine only tells the reach.
    CASE WHEN cost IS NOT NULL OR machine_id IS NOT NULL THEN concat_ws(
      '|', reach, coalesce(deliveries.is_amortized, '') = 'false', coalesce(billing_period, CAST(date_trunc('month', usage_date) AS DATE)),
      coalesce(cloud_account, ''), usage_date, coalesce(machine_id, warehouse_id, instance_pool_id, '')
    ) END AS line_key
  FROM delivered AS d JOIN deliveries USING (source_file)
),

rivals AS (
  SELECT
    line_key, source_file, max(source_file) OVER of_line AS last_file,
    cost IS DISTINCT FROM arg_max_null(cost, source_file) OVER of_line AS differs
  FROM (
    SELECT line_key, source_file, sum(cost) AS cost FROM keyed
    WHERE line_key IS NOT NULL AND reach IN (SELECT reach FROM deliveries GROUP BY reach HAVING count(*) > 1)
    GROUP BY ALL
  )
  WINDOW of_line AS (PARTITION BY line_key)
)

SELECT
  keyed.* EXCLUDE (line_key) REPLACE (CASE WHEN source_file <> last_file THEN NULL ELSE cost END AS cost),
  CASE WHEN differs THEN last_file END AS overruled_by
FROM keyed LEFT JOIN rivals USING (line_key, source_file)
