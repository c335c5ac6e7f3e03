-- One row per delivery or table, billing period, account, day, machine, resource and currency. Usage that is not
-- charged leaves a row without cost, which tells how far the export reaches.
WITH counted AS (
  SELECT
    source_file, usage_date, billing_period, cloud_account, machine_id, cluster_tag, cloud, is_day_amortized, exported_at,
    CASE WHEN usd_cost IS NOT NULL AND {{in_dollars}} THEN 'USD' ELSE currency_code END AS currency_code,
    CASE WHEN is_charged AND kind = 'warehouse' THEN resource_id END AS warehouse_id,
    CASE WHEN is_charged AND kind = 'cluster' THEN resource_id END AS cluster_id,
    CASE WHEN is_charged AND kind = 'pool' THEN resource_id END AS instance_pool_id,
    CASE
      WHEN bad_tags IS NOT NULL
        THEN {{fail}}(concat(source_file, ': the tags ', bad_tags, ' are not JSON. Use the export as the cloud wrote it.'))
      WHEN NOT is_charged THEN NULL
      WHEN fault IS NOT NULL THEN {{fail}}(concat(
        source_file, ': a line of ', CAST(usage_date AS STRING), ' with the tags of Databricks has ', fault,
        '. Export it with all its columns.'
      ))
      WHEN usd_cost IS NOT NULL AND {{in_dollars}} THEN usd_cost
      ELSE cost
    END AS cost
  FROM ({{judged}}) AS judged
  WHERE (line_class = 'usage' AND (is_charged OR currency_code IS NOT NULL)) OR (line_class = 'discount' AND is_charged)
)

SELECT
  source_file, usage_date, billing_period, cloud_account, machine_id, currency_code, warehouse_id, cluster_id, instance_pool_id,
  cluster_tag, max(cloud) AS cloud, max(is_day_amortized) AS is_amortized, min(exported_at) AS exported_at,
  CAST(sum(cost) AS DECIMAL(38,18)) AS cost
FROM counted
GROUP BY 1, 2, 3, 4, 5, 6, 7, 8, 9, 10
