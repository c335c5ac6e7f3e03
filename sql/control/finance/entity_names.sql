-- The entity names that an open month has statements under.
SELECT entity_name FROM ({{entity_names}}) AS known_names
UNION
SELECT organizational_entity_name FROM {{table.closed_statement_line}}
