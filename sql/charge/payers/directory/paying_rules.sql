-- One row per rule, built-in ones included, that gives cost to this entity.
SELECT DISTINCT rule, narrowed_by
FROM {{table.cost_entity_workload_day}}
WHERE organizational_entity_name = {{name}} AND organizational_entity_value = {{value}}
