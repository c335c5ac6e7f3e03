-- The rows of budget_status that a reader sees. Its figures cover a whole period, so the reader of a unit above
-- gets them only if none of the period's stored days was spent elsewhere, or before its level was in a tree.
SELECT *
FROM {{table.budget_status}} AS statuses
WHERE {{is_named}} OR (
  EXISTS (
    SELECT 1
    FROM ({{places}}) AS places
    WHERE is_seen AND unit_level = statuses.organizational_entity_name AND unit = statuses.organizational_entity_value
      AND place_start <= statuses.period_end AND place_end >= statuses.period_start
  )
  AND NOT EXISTS (
    SELECT 1
    FROM (
      SELECT unit_level, unit, place_start, place_end FROM ({{places}}) AS places WHERE NOT is_seen
      UNION ALL
      SELECT organizational_entity_name, CAST(NULL AS STRING), start_date, end_date
      FROM {{table.entity_level}}
      WHERE dimension <> '(tree)'
    ) AS elsewhere
    JOIN ({{stored_days}}) AS stored ON place_start <= stored.last_day AND place_end >= stored.first_day
    WHERE unit_level = statuses.organizational_entity_name
      AND (unit IS NULL OR unit = statuses.organizational_entity_value)
      AND place_start <= statuses.period_end AND place_end >= statuses.period_start
  )
)
