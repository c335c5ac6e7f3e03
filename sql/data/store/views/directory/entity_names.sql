-- One row per entity name that people have, or that the tree, rules, owners or tags give.
SELECT entity_name FROM ({{member_names}}) AS of_members
UNION
SELECT organizational_entity_name FROM {{table.entity_level}} AS l
