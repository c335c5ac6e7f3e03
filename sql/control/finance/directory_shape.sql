-- The entities that people, owners and the mappings of tags name; and, for each two entity names, the pairs of
-- entities that somebody wholly belongs to on a day of the month.
WITH members AS (
  SELECT
    user_name, organizational_entity_name AS entity_name, organizational_entity_value AS entity_value, share_percent,
    start_date, end_date
  FROM {{table.membership}}
),

whole_members AS (
  SELECT * FROM members WHERE share_percent = 100 AND start_date <= {{to}} AND end_date >= {{from}}
)

SELECT DISTINCT
  'member' AS fact, entity_name, entity_value, CAST(NULL AS STRING) AS other_name, CAST(NULL AS STRING) AS other_value
FROM members
UNION ALL
SELECT DISTINCT
  'setting', organizational_entity_name, organizational_entity_value, CAST(NULL AS STRING), CAST(NULL AS STRING)
FROM (
  SELECT organizational_entity_name, organizational_entity_value FROM {{table.owner_rule}}
  UNION ALL
  SELECT organizational_entity_name, organizational_entity_value FROM {{table.tag_rule}}
) AS settings
WHERE organizational_entity_value IS NOT NULL
UNION ALL
SELECT DISTINCT 'pair', one.entity_name, one.entity_value, other.entity_name, other.entity_value
FROM whole_members AS one
JOIN whole_members AS other
  ON other.user_name = one.user_name AND other.entity_name <> one.entity_name
  AND other.start_date <= one.end_date AND other.end_date >= one.start_date
