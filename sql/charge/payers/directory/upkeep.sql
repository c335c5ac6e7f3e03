-- In one statement, all that tells whether the directory needs a write. One row per stored owner or tag rule,
-- one per key with several values in user_info, one if an edit or a planned change is due, one if anyone is named,
-- and one if more than people decides who pays.
SELECT
  'rule' AS finding, warehouse_id, user_name, organizational_entity_name, organizational_entity_value,
  CAST(start_date AS STRING) AS start_date, CAST(end_date AS STRING) AS end_date
FROM {{table.owner_rule}}
UNION ALL
SELECT 'tag', tag_key, tag_value, organizational_entity_name, organizational_entity_value, CAST(place AS STRING), {{none}}
FROM {{table.tag_rule}}
UNION ALL
SELECT 'conflict', {{none}}, user_name, entity_name, entity_value, {{none}}, {{none}}
FROM ({{user_info_rows}}) AS written
WHERE has_several_values
UNION ALL
SELECT DISTINCT 'due', {{none}}, {{none}}, {{none}}, {{none}}, {{none}}, {{none}}
FROM (
  SELECT user_name FROM ({{unseen_edits}}) AS edits
  UNION ALL
  SELECT user_name
  FROM {{table.membership_history}}
  WHERE start_date <= {{today}}
  GROUP BY user_name, organizational_entity_name
  HAVING max(start_date) > max(CASE WHEN in_user_info THEN start_date END)
) AS due
UNION ALL
SELECT DISTINCT 'named', {{none}}, {{none}}, {{none}}, {{none}}, {{none}}, {{none}}
FROM (
  SELECT display_name FROM {{table.user_info}} AS present
  UNION ALL
  SELECT display_name FROM {{table.membership_history}} AS past
) AS names
WHERE display_name <> ''
UNION ALL
SELECT finding, {{none}}, {{none}}, {{none}}, {{none}}, {{none}}, {{none}} FROM ({{in_use}}) AS in_use
