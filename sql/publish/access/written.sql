-- The rows that a reader sees of a table that people write with plain SQL, in any spelling: those of the entities
-- that a rule names, and of the units that lay under those on some of the row's days.
SELECT *
FROM (
  SELECT own_rows.*, {{entity_name}} AS written_name, {{entity_value}} AS written_value, {{from}} AS from_day, {{to}} AS to_day
  FROM {{rows}} AS own_rows
  {{with_stored}}
) AS written
WHERE {{is_named}} OR EXISTS (
  SELECT 1
  FROM ({{places}}) AS places
  WHERE is_seen AND unit_level = written.written_name AND unit = written.written_value
    AND place_start <= written.to_day AND place_end >= written.from_day
)
