-- One row per charged name, entity and period. A name that the directory lacks takes the periods of another
-- name of the same person. Only these people's periods are worked out, however large the directory is.
SELECT user_name, organizational_entity_name, organizational_entity_value, share_percent, start_date, end_date, known_as{{more}}
FROM (
  SELECT *, min(alias_place) OVER (PARTITION BY user_name, organizational_entity_name) AS first_place
  FROM ({{periods}}) AS periods
) AS offered
WHERE alias_place = first_place
