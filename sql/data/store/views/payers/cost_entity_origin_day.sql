-- One row per row of cost_entity_user_day and origin. Beyond the warehouses, a resource is its own origin.
SELECT
  billing_date, account_id, workspace_id, warehouse_id, cloud, user_name,
  entity_name AS organizational_entity_name, entity_value AS organizational_entity_value,
  CASE WHEN {{of_warehouse}} THEN coalesce(origin_type, 'unknown') ELSE resource_type END AS origin_type,
  CASE WHEN {{of_warehouse}} THEN coalesce(origin_id, '(unknown)') ELSE resource_id END AS origin_id,
  {{sums}}, currency_code, product, resource_type, resource_id, resource_name, basis, parents
FROM ({{rows}}) AS by_name
GROUP BY {{cost_row}}, by_name.origin_type, by_name.origin_id, entity_name, entity_value, parents
