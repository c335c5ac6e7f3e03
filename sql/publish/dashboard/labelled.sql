-- The rows of a cost view under the chosen entity name and currency, with the labels that the filters use.
SELECT
  costs.*,
  coalesce(units.unit_name || ' (' || units.unit || ')', costs.organizational_entity_value) AS entity,
  CASE
    WHEN costs.resource_type <> 'warehouse' THEN '(other products)'
    ELSE coalesce(names.warehouse_name || ' (' || costs.resource_id || ')', costs.resource_id)
  END AS warehouse,
  coalesce(coalesce(names.warehouse_name, resources.resource_name) || ' (' || costs.resource_id || ')', costs.resource_id)
    AS resource,
  coalesce(workspaces.workspace_name || ' (' || costs.workspace_id || ')', costs.workspace_id) AS workspace,
  coalesce(costs.dbu_cost + costs.cloud_cost, costs.dbu_cost, costs.cloud_cost) AS cost
FROM {{costs}} AS costs
JOIN ({{chosen}}) AS chosen
  ON chosen.entity_name = costs.organizational_entity_name
  AND chosen.currency = coalesce(costs.currency_code, '(unknown)')
LEFT JOIN ({{unit_names}}) AS units
  ON units.unit_level = costs.organizational_entity_name AND units.unit = costs.organizational_entity_value
LEFT JOIN ({{warehouse_names}}) AS names
  ON names.warehouse_id = CASE WHEN costs.resource_type = 'warehouse' THEN costs.resource_id END
LEFT JOIN ({{resource_names}}) AS resources
  ON resources.workspace_id = costs.workspace_id AND resources.resource_type = costs.resource_type
  AND resources.resource_id = costs.resource_id
LEFT JOIN {{table.workspace}} AS workspaces ON workspaces.workspace_id = costs.workspace_id
