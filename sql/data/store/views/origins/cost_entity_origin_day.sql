-- One row per row of cost_entity_user_day and origin. Where a user is split by percent, the cents are
-- rounded cumulatively along both entities and origins, so that the rows add up exactly either way.
-- Beyond the warehouses, a resource is its own origin.
WITH split_users AS (
  {{split_users}}
),

entity_rows AS (
  SELECT
    billing_date, account_id, workspace_id, warehouse_id, cloud, user_name, currency_code,
    organizational_entity_name, organizational_entity_value, product, resource_type, resource_id, resource_name, basis,
    dbu_cost AS dbu_amount, cloud_cost AS cloud_amount,
    split_user IS NOT NULL AND {{of_warehouse}} AS is_split
  FROM {{table.cost_entity_user_day}}
  LEFT JOIN split_users ON split_user = lower(user_name)
),

entity_cents AS (
  SELECT *, CAST(dbu_amount * 100 AS BIGINT) AS dbu_cost, CAST(cloud_amount * 100 AS BIGINT) AS cloud_cost
  FROM entity_rows
  WHERE is_split
),

entities AS (
  SELECT
    *,
    CAST(sum(dbu_cost) OVER so_far AS BIGINT) AS dbu_cost_so_far,
    CAST(sum(cloud_cost) OVER so_far AS BIGINT) AS cloud_cost_so_far
  FROM entity_cents
  WINDOW so_far AS (
    PARTITION BY billing_date, account_id, workspace_id, warehouse_id, user_name, organizational_entity_name
    ORDER BY organizational_entity_value NULLS LAST ROWS UNBOUNDED PRECEDING
  )
),

origin_cents AS (
  SELECT
    billing_date, account_id, workspace_id, warehouse_id, user_name, origin_type, origin_id,
    CAST(dbu_cost * 100 AS BIGINT) AS dbu_cost,
    CAST(cloud_cost * 100 AS BIGINT) AS cloud_cost
  FROM {{table.cost_origin_day}}
  WHERE user_name IN (SELECT split_user FROM split_users)
),

origins AS (
  SELECT
    *,
    count(*) OVER so_far AS place,
    CAST(sum(dbu_cost) OVER so_far AS BIGINT) AS dbu_cost_so_far,
    CAST(sum(cloud_cost) OVER so_far AS BIGINT) AS cloud_cost_so_far,
    CAST(sum(dbu_cost) OVER whole AS BIGINT) AS dbu_cost_whole,
    CAST(sum(cloud_cost) OVER whole AS BIGINT) AS cloud_cost_whole
  FROM origin_cents
  WINDOW
    whole AS (PARTITION BY billing_date, account_id, workspace_id, warehouse_id, user_name),
    so_far AS (
      PARTITION BY billing_date, account_id, workspace_id, warehouse_id, user_name
      ORDER BY origin_type NULLS LAST, origin_id NULLS LAST ROWS UNBOUNDED PRECEDING
    )
),

parts AS (
  SELECT
    {{keys}}, origins.origin_type, origins.origin_id,
    CAST(({{dbu_cost}}
    ) * 0.01 AS DECIMAL(38,2)) AS dbu_cost,
    CAST(({{cloud_cost}}
    ) * 0.01 AS DECIMAL(38,2)) AS cloud_cost
  FROM entities
  LEFT JOIN origins ON {{same_row}}
  UNION ALL
  -- Everyone else needs no arithmetic, and so none of the sorting above.
  SELECT
    {{keys}}, origins.origin_type, origins.origin_id,
    coalesce(origins.dbu_cost, entities.dbu_amount), coalesce(origins.cloud_cost, entities.cloud_amount)
  FROM entity_rows AS entities
  LEFT JOIN {{table.cost_origin_day}} AS origins ON {{same_row}}
  WHERE NOT is_split
)

SELECT
  billing_date, account_id, workspace_id, warehouse_id, cloud, user_name,
  organizational_entity_name, organizational_entity_value,
  CASE WHEN {{of_warehouse}} THEN coalesce(origin_type, 'unknown') ELSE resource_type END AS origin_type,
  CASE WHEN {{of_warehouse}} THEN coalesce(origin_id, '(unknown)') ELSE resource_id END AS origin_id,
  dbu_cost, cloud_cost, currency_code, product, resource_type, resource_id, resource_name, basis
FROM parts
