-- Rows with a dimension and a payer, under each entity name of that dimension.
SELECT
  r.*, l.entity_name, u.parents,
  CASE
    WHEN r.dimension <> @TREE OR substr(r.payer, 1, 1) = '(' THEN r.payer
    ELSE coalesce(u.entity_value, {{unassigned}})
  END AS entity_value
FROM ({{rows}}) AS r
JOIN ({{levels}}) AS l ON l.dimension = r.dimension AND r.billing_date BETWEEN l.start_date AND l.end_date
LEFT JOIN (
  SELECT DISTINCT @TREE AS dimension, path, organizational_entity_name AS entity_name, organizational_entity_value AS entity_value, parents
  FROM {{table.org_unit}} AS o
) AS u ON u.dimension = r.dimension AND u.path = r.payer AND u.entity_name = l.entity_name
