-- One row per entity that has ever had a member, an owner rule or cost, or is a unit of the tree. An entity name that only tags or
-- rules give also has a row without a value.
SELECT organizational_entity_name, organizational_entity_value
FROM (
  SELECT organizational_entity_name, organizational_entity_value FROM {{table.membership_history}}
  UNION
  SELECT {{entity_name}}, {{entity_value}}
  FROM (
    SELECT organizational_entity_name, organizational_entity_value
    FROM {{table.user_info}}
    GROUP BY organizational_entity_name, organizational_entity_value
    HAVING trim(max(user_name)) <> ''
  ) AS written
  UNION
  SELECT organizational_entity_name, organizational_entity_value FROM {{table.owner_rule}}
  UNION
  SELECT unit_level, unit FROM {{table.org_unit}}
  UNION
  SELECT dimension, payer FROM {{table.payer_day}} WHERE dimension <> @TREE
) AS entities
WHERE organizational_entity_name IS NOT NULL AND organizational_entity_value IS NOT NULL
UNION
SELECT organizational_entity_name, organizational_entity_value FROM {{table.tag_rule}}
UNION
SELECT organizational_entity_name, NULL FROM {{table.entity_level}}
