-- One row per charged name, dimension and period in which they are wholly one entity's. In the tree that is
-- their unit at the narrowest level at which they have any.
SELECT user_name, dimension, payer, start_date, end_date, is_unseen
FROM (
  SELECT
    m.user_name, m.is_unseen, m.in_tree, u.unit_depth,
    CASE WHEN m.in_tree = 1 THEN @TREE ELSE m.organizational_entity_name END AS dimension,
    coalesce(u.path, m.organizational_entity_value) AS payer,
    greatest(m.start_date, u.start_date) AS start_date, least(m.end_date, u.end_date) AS end_date,
    max(u.unit_depth) OVER (PARTITION BY m.user_name) AS narrowest
  FROM (SELECT *, explode(sequence(0, 1)) AS in_tree FROM ({{membership}}) AS periods WHERE share_percent = 100) AS m
  LEFT JOIN (SELECT *, 1 AS in_tree FROM {{table.org_unit}} AS o WHERE organizational_entity_name = unit_level) AS u
    ON u.in_tree = m.in_tree AND u.unit_level = m.organizational_entity_name AND u.unit = m.organizational_entity_value
    AND u.start_date <= m.end_date AND m.start_date <= u.end_date
) AS placed
WHERE in_tree = 0 OR unit_depth = narrowest
