-- The entities that statements have, even if the directory no longer does.
SELECT organizational_entity_name AS name, organizational_entity_value AS entity
FROM {{table.closed_statement_line}}
UNION
SELECT organizational_entity_name, organizational_entity_value
FROM {{table.finance_entry}}
WHERE kind = 'transfer'
