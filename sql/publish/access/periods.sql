-- The rows that the reader sees whole, and of the others the days on which their unit lay under the reader's.
SELECT
  periods.*,
  greatest(start_date, place_start) AS seen_start_date,
  least(end_date, place_end) AS seen_end_date
FROM {{periods}} AS periods
LEFT JOIN ({{places}}) AS places
  ON is_seen AND NOT {{is_named}}
  AND unit_level = organizational_entity_name AND unit = organizational_entity_value
  AND place_start <= end_date AND place_end >= start_date
WHERE {{is_named}} OR unit IS NOT NULL
