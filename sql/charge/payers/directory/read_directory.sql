-- The whole directory. The rows of user_info are those without a start date.
SELECT
  user_name, entity_name, entity_value, display_name, user_id,
  CAST(NULL AS STRING) AS start_date,
  CAST(NULL AS STRING) AS share_percent,
  CAST(NULL AS STRING) AS source,
  false AS in_user_info
FROM ({{user_info_rows}}) AS written
UNION ALL
SELECT
  user_name, organizational_entity_name, organizational_entity_value, display_name, CAST(NULL AS STRING),
  CAST(start_date AS STRING),
  CAST(share_percent AS STRING),
  source,
  in_user_info
FROM {{table.membership_history}}
