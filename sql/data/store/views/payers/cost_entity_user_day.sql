-- One row per row of cost_day, entity name and entity that pays some of it.
SELECT
  billing_date, account_id, workspace_id, warehouse_id, cloud, costs.user_name,
  coalesce(display_names.display_name, costs.user_name) AS display_name,
  entity_name AS organizational_entity_name, entity_value AS organizational_entity_value,
  dbu, dbu_cost, cloud_cost, idle_dbu, idle_cost, currency_code,
  product, resource_type, resource_id, resource_name, basis, parents
FROM (
  SELECT {{cost_row}}, entity_name, entity_value, parents, {{sums}}
  FROM ({{rows}}) AS by_name
  GROUP BY {{cost_row}}, entity_name, entity_value, parents
) AS costs
LEFT JOIN {{table.user_display_name}} AS display_names ON display_names.user_name = lower(costs.user_name)
