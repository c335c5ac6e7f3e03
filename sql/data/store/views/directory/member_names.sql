-- One row per entity name that people have.
SELECT organizational_entity_name AS entity_name FROM {{table.membership_history}}
UNION
SELECT {{entity_name}}
FROM (
  SELECT organizational_entity_name
  FROM {{table.user_info}}
  GROUP BY organizational_entity_name
  HAVING trim(max(user_name)) <> ''
) AS written
WHERE {{entity_name}} IS NOT NULL
