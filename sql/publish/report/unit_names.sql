-- One row per unit of the tree that has a name, with the latest that it had.
SELECT unit_level, unit, substr(max(CAST(start_date AS STRING) || display_name), 11) AS unit_name
FROM {{table.org_unit}}
WHERE display_name <> unit AND {{units}}
GROUP BY unit_level, unit
