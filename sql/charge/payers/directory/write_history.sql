-- membership_history with the changed timelines replaced. A change without a start date only removes.
SELECT kept.*
FROM {{table.membership_history}} AS kept
WHERE NOT EXISTS (
  SELECT 1
  FROM ({{changes}}) AS changes
  WHERE changes.user_name = kept.user_name AND changes.organizational_entity_name = kept.organizational_entity_name
)
UNION ALL
SELECT * FROM ({{changes}}) AS changes WHERE start_date IS NOT NULL
