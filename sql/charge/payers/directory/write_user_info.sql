-- user_info with the changed keys replaced. All other rows stay exactly as they were written.
SELECT kept.*
FROM {{table.user_info}} AS kept
WHERE NOT EXISTS (
  SELECT 1
  FROM ({{changes}}) AS changes
  WHERE changes.user_name = {{user_name}} AND changes.organizational_entity_name = {{entity_name}}
)
UNION ALL
SELECT user_name, user_id, display_name, organizational_entity_name, organizational_entity_value
FROM ({{changes}}) AS changes
WHERE removed IS NULL
