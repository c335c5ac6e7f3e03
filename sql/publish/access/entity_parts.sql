-- One row per row of a table without entities, holding the part of it that the entities of the reader carry.
-- Every entity name, and so every level of the tree, covers the same cost: only the one that shows most of it is used.
-- Where one part is masked and another is not, they stay two rows.
WITH marked AS (
  SELECT *, {{sees}} AS seen, {{sees_names}} AS named
  FROM {{entity_view}}
  WHERE {{applies}}
),

counted AS (
  SELECT
    *,
    min(sight) OVER charge AS least_seen,
    max(sight) OVER charge AS most_seen,
    min(sight) OVER own_row = max(sight) OVER own_row AS whole,
    sum(CASE WHEN seen THEN abs(coalesce(dbu_cost, 0)) + abs(coalesce(cloud_cost, 0)) END) OVER charge AS seen_cost
  FROM (SELECT *, CASE WHEN NOT seen THEN 0 WHEN named THEN 2 ELSE 1 END AS sight FROM marked) AS graded
  WINDOW
    charge AS (
      PARTITION BY billing_date, account_id, workspace_id, product, resource_type, resource_id, user_name, basis,
        organizational_entity_name
    ),
    own_row AS (PARTITION BY {{key}}, organizational_entity_name)
),

ranked AS (
  SELECT
    *,
    dense_rank() OVER (
      PARTITION BY billing_date, account_id, workspace_id, product, resource_type, resource_id, user_name, basis
      ORDER BY seen_cost DESC NULLS LAST, least_seen DESC NULLS LAST, most_seen DESC NULLS LAST,
        organizational_entity_name NULLS LAST
    ) AS place
  FROM counted
  WHERE seen
),

parts AS (
  SELECT {{key}}, named, whole, {{sums}}
  FROM ranked
  WHERE place = 1
  GROUP BY {{key}}, named, whole
)

SELECT {{columns}}, parts.named
FROM parts
{{with_stored}}
