-- The rows of membership_history and of user_info, under their stored spellings. The latter have no start date.
-- Spelling is the costly part in a large directory, so the users are chosen first.
SELECT
  {{whose}}, user_name,
  CASE WHEN start_date IS NULL THEN {{entity_name}} ELSE organizational_entity_name END AS entity_name,
  CASE WHEN start_date IS NULL THEN {{entity_value}} ELSE organizational_entity_value END AS entity_value,
  display_name, share_percent, start_date, in_user_info
FROM (
  SELECT
    user_name, organizational_entity_name, organizational_entity_value, display_name,
    share_percent, start_date, in_user_info
  FROM {{table.membership_history}}
  UNION ALL
  SELECT
    {{user_name}}, organizational_entity_name, CAST(organizational_entity_value AS STRING), display_name,
    CAST(NULL AS DECIMAL(7,4)), CAST(NULL AS DATE), false
  FROM {{table.user_info}}
) AS everyone
{{chosen}}
