-- The rows of one entity name, with who pays in columns of its own, so that another name's can be set beside them.
SELECT {{columns}}, {{payer}}
FROM {{view}} AS charged
WHERE {{chosen}} AND organizational_entity_name = {{entity_name}}
