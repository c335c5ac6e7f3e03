-- One row per file or table, billing period, account, day, machine, resource, currency and class of line. Nothing
-- here depends on the settings or on other files, so that a file's sums can be kept.
WITH tagged AS (
  SELECT
    *, upper(line_currency) AS currency_code,
    -- A cloud's own export and its FOCUS export spell these in different ways, and Azure in any case.
    replace(lower(line_account), '/subscriptions/', '') AS cloud_account,
    nullif(regexp_replace(lower(line_machine), '^arn:[^/]*:(instance|volume)/', ''), '') AS machine,
    coalesce(line_tag_warehouse, {{warehouse_tag}}) AS warehouse,
    coalesce(line_tag_pool, {{pool_tag}}) AS pool,
    coalesce(line_tag_cluster, {{cluster_tag}}) AS cluster,
    lower(coalesce(line_tag_vendor, {{vendor_tag}})) AS vendor
  FROM ({{lines}}) AS typed_lines
),

-- A warehouse's machines also name a cluster, and those of a pool only the last cluster that used them.
placed AS (
  SELECT
    *,
    CASE
      WHEN is_own_meter THEN 'foreign'
      WHEN warehouse IS NOT NULL THEN 'warehouse'
      WHEN pool IS NOT NULL THEN 'pool'
      WHEN vendor <> 'databricks' THEN 'foreign'
      WHEN cluster IS NOT NULL THEN 'cluster'
      WHEN vendor = 'databricks' THEN 'unnamed'
      ELSE 'untagged'
    END AS kind
  FROM tagged
),

keyed AS (
  SELECT
    *,
    coalesce(line_class, 'unknown') AS class_name,
    CASE WHEN line_class IS NULL OR line_class = 'credit' THEN coalesce(line_type, '') END AS type_name,
    CASE kind WHEN 'warehouse' THEN warehouse WHEN 'pool' THEN pool WHEN 'cluster' THEN cluster END AS resource_id,
    -- The cluster stands in for a machine without an id, also where the cost goes to a warehouse or pool.
    CASE WHEN NOT is_own_meter AND NOT {{lacks_tags}} AND ({{names_others}} OR kind NOT IN ('foreign', 'untagged'))
      THEN coalesce(machine, cluster) END AS machine_id,
    CASE WHEN kind <> 'foreign' THEN cluster END AS cluster_tag,
    CASE WHEN currency_code <> 'USD' THEN usd_amount END AS converted
  FROM placed
)

SELECT
  {{origin}}, usage_date, billing_period, cloud_account, machine_id, cluster_tag, kind, resource_id, currency_code,
  class_name AS line_class, type_name AS line_type, max(cloud) AS cloud, count(*) AS line_count,
  CAST(sum(amount) AS DECIMAL(38,18)) AS plain_cost, CAST(sum(net_amount) AS DECIMAL(38,18)) AS net_cost,
  CAST(sum(converted) AS DECIMAL(38,18)) AS usd_cost, CAST(sum(prepaid) AS DECIMAL(38,18)) AS prepaid,
  count(prepaid) AS prepaid_count, coalesce(bool_or(has_net), false) AS has_net, {{lacks_tags}} AS lacks_tags,
  max(is_amortized) AS is_amortized, min(exported_at) AS exported_at,
  max(coalesce(fault, CASE WHEN currency_code IS NULL THEN 'no currency' END)) AS fault,
  max(CASE WHEN regexp_extract(line_tags, {{json_start}}, 0) = '' THEN left(line_tags, 60) END) AS bad_tags
FROM keyed
GROUP BY
  {{origin}}, usage_date, billing_period, cloud_account, machine_id, kind, resource_id, currency_code, class_name, type_name,
  cluster_tag, converted IS NULL
