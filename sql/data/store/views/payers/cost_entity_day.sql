-- One row per day, entity and currency for all warehouses together, and one for each other resource and basis.
SELECT
  billing_date, entity_name AS organizational_entity_name, entity_value AS organizational_entity_value, {{sums}},
  currency_code, product, resource_type, its_id AS resource_id, its_name AS resource_name, its_basis AS basis, parents
FROM (
  SELECT
    *,
    CASE WHEN resource_type <> 'warehouse' THEN resource_id END AS its_id,
    CASE WHEN resource_type <> 'warehouse' THEN resource_name END AS its_name,
    CASE WHEN resource_type <> 'warehouse' THEN basis END AS its_basis
  FROM ({{rows}}) AS by_name
) AS costs
GROUP BY billing_date, entity_name, entity_value, parents, currency_code, product, resource_type, its_id, its_name, its_basis
