-- user_info without some entity names. Whoever had no other row keeps their display name, on a row without a value.
WITH marked AS (
  SELECT *, coalesce({{has_name}}, false) AS forgotten, {{user_name}} AS stored_name FROM {{table.user_info}}
)

SELECT user_name, user_id, display_name, organizational_entity_name, organizational_entity_value
FROM marked
WHERE NOT forgotten
UNION ALL
SELECT stored_name, min(user_id), min(display_name), {{heir}}, CAST(NULL AS STRING)
FROM marked
GROUP BY stored_name
HAVING bool_and(forgotten) AND min(display_name) IS NOT NULL
