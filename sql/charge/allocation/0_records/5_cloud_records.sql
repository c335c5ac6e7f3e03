-- One row per row of cloud cost that counts. A row with an id counts once. A resource's day with rows that
-- have none is taken from the exports that reach the latest date, since month-to-date exports restate.
WITH reaching AS (
  SELECT
    record_id, account_id, workspace_id, nullif(warehouse_id, '') AS warehouse_id,
    -- A warehouse's machines may name a cluster too, and a cluster's their pool.
    CASE WHEN coalesce(warehouse_id, '') = '' THEN nullif(cluster_id, '') END AS cluster_id,
    CASE WHEN coalesce(nullif(warehouse_id, ''), cluster_id, '') = '' THEN instance_pool_id END AS instance_pool_id,
    upper(cloud) AS cloud, usage_date, cost,
    upper(currency_code) AS currency_code, source_file, export_reach
  FROM {{scratch.cloud_rows}} AS source_rows
),

ranked AS (
  SELECT
    *,
    -- A stored sum reaches no day, so it has no say beside any export's rows.
    coalesce(bool_and(CASE WHEN export_reach >= usage_date THEN record_id IS NOT NULL END) OVER of_day, false)
      AS all_have_ids,
    rank() OVER (
      PARTITION BY usage_date, {{machines}} ORDER BY export_reach DESC, source_file = @REMEMBERED
    ) AS export_place,
    row_number() OVER (
      PARTITION BY record_id, usage_date, {{machines}}
      ORDER BY export_reach DESC, source_file = @REMEMBERED, cost DESC, source_file
    ) AS copy_place,
    row_number() OVER (
      PARTITION BY source_file, usage_date, {{machines}}, cost, currency_code ORDER BY record_id
    ) AS number_in_export
  FROM reaching
  WHERE cost IS NOT NULL AND (warehouse_id <> '' OR cluster_id <> '' OR instance_pool_id <> '')
  WINDOW of_day AS (PARTITION BY usage_date, {{machines}})
)

SELECT record_id, {{machines}}, cloud, usage_date, cost, currency_code, export_reach, source_file
FROM ranked
WHERE all_have_ids AND copy_place = 1 AND record_id IS NOT NULL
UNION ALL
-- Equal rows within one export all count, so a row counts as often as the export that has it most.
SELECT NULL, {{machines}}, max(cloud), usage_date, cost, currency_code, export_reach, min(source_file)
FROM ranked
WHERE NOT all_have_ids AND export_place = 1
GROUP BY usage_date, {{machines}}, cost, currency_code, export_reach, number_in_export
