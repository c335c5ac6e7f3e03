-- One row per file or table, billing period, account, day, machine, resource and currency. Lines that are not Databricks'
-- leave a row without cost, which tells how far the export reaches and which machines it holds.
WITH tagged AS (
  SELECT
    source_file, cloud, usage_date, amount, amount_column, is_own_meter, line_tags, upper(line_currency) AS currency_code,
    CAST(line_period AS DATE) AS billing_period, is_amortized,
    -- A cloud's own export and its FOCUS export spell these in different ways, and Azure in any case.
    replace(lower(line_account), '/subscriptions/', '') AS cloud_account,
    regexp_extract(lower(line_machine), '^(arn:[^/]*:(instance|volume)/)?(.*)', 3) AS machine,
    coalesce(line_tag_warehouse, nullif(regexp_extract(line_tags, {{warehouse_tag}}, 1), '')) AS warehouse,
    coalesce(line_tag_pool, nullif(regexp_extract(line_tags, {{pool_tag}}, 1), '')) AS pool,
    coalesce(line_tag_cluster, nullif(regexp_extract(line_tags, {{cluster_tag}}, 1), '')) AS cluster,
    lower(coalesce(line_tag_vendor, nullif(regexp_extract(line_tags, {{vendor_tag}}, 1), ''))) AS vendor
  FROM ({{lines}}) AS typed_lines
  WHERE is_usage
),

-- A warehouse's machines also name a cluster, and those of a pool only the last cluster that used them.
placed AS (
  SELECT
    *,
    CASE
      WHEN regexp_extract(line_tags, {{json_start}}, 0) = ''
        THEN {{fail}}(concat(source_file, ': the tags ', left(line_tags, 60), ' are not JSON. Use the export as the cloud wrote it.'))
      WHEN is_own_meter THEN NULL
      WHEN warehouse IS NOT NULL THEN 'warehouse'
      WHEN pool IS NOT NULL THEN CASE WHEN {{with_clusters}} THEN 'pool' END
      WHEN vendor <> 'databricks' THEN NULL
      WHEN cluster IS NOT NULL THEN CASE WHEN {{with_clusters}} THEN 'cluster' END
      WHEN vendor = 'databricks' THEN 'unnamed'
    END AS kind
  FROM tagged
)

SELECT
  source_file, usage_date, currency_code,
  CASE WHEN kind = 'warehouse' THEN warehouse END AS warehouse_id,
  CASE WHEN kind = 'cluster' THEN cluster END AS cluster_id,
  CASE WHEN kind = 'pool' THEN pool END AS instance_pool_id,
  billing_period, cloud_account,
  -- The cluster stands in for a machine without an id, also where the cost goes to a warehouse or pool.
  CASE WHEN NOT is_own_meter THEN coalesce(nullif(machine, ''), cluster) END AS machine_id,
  max(cloud) AS cloud, max(is_amortized) AS is_amortized,
  CAST(sum(CASE
    WHEN kind IS NULL THEN NULL
    WHEN amount IS NULL OR currency_code IS NULL THEN {{fail}}(concat(
      source_file, ': a line of ', CAST(usage_date AS STRING), ' with the tags of Databricks has no ',
      CASE WHEN amount IS NULL THEN amount_column ELSE 'currency' END, '. Export it with all its columns.'
    ))
    ELSE amount
  END) AS DECIMAL(38,18)) AS cost
FROM placed
WHERE kind IS NOT NULL OR currency_code IS NOT NULL
GROUP BY 1, 2, 3, 4, 5, 6, 7, 8, 9
