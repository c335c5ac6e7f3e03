-- closed_statement_line without some entity names. A month that was closed under no other keeps each user's total,
-- as unassigned: without it, the whole month would be charged again as an adjustment.
WITH others AS (
  SELECT * FROM {{table.closed_statement_line}} WHERE NOT ({{has_name}})
)

SELECT * FROM others
UNION ALL
SELECT {{totals}}
FROM (
  SELECT *, min(organizational_entity_name) OVER (PARTITION BY month) AS first_name FROM {{table.closed_statement_line}}
) AS lines
WHERE organizational_entity_name = first_name AND month NOT IN (SELECT month FROM others)
GROUP BY {{keys}}
