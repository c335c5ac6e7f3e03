-- One row per user, entity and period: the directory's own, and those that a person's other names take from them.
SELECT user_name, organizational_entity_name, organizational_entity_value, share_percent, start_date, end_date
FROM ({{periods}}) AS periods
UNION ALL
SELECT user_name, organizational_entity_name, organizational_entity_value, share_percent, start_date, end_date
FROM {{table.charged_membership}}
WHERE known_as <> user_name
