-- Continues levels.sql: a name that only closed months have is one more that nobody belongs to.
UNION ALL
SELECT DISTINCT organizational_entity_name, 0
FROM {{table.closed_statement_line}}
WHERE month IN (SELECT month FROM {{table.month_close}} WHERE reopened_at IS NULL)
