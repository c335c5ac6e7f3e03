-- One row per unit of the tree and period, saying whether it then lay within what the reader sees.
SELECT unit_level, unit, start_date AS place_start, end_date AS place_end, {{sees}} AS is_seen
FROM {{table.org_unit}}
WHERE organizational_entity_name = unit_level
