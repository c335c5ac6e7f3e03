-- One row per entity name and period, with its dimension. The periods of a name cover all days.
SELECT entity_name, dimension, depth, start_date, end_date
FROM (
  SELECT *, max(standing) OVER (PARTITION BY entity_name) AS best
  FROM (
    SELECT *, max(standing) OVER () AS best_of_all
    FROM (
      SELECT organizational_entity_name AS entity_name, dimension, depth, start_date, end_date, 3 AS standing
      FROM {{table.entity_level}} AS l
      UNION ALL
      SELECT entity_name, entity_name, 1, {{first_day}}, {{last_day}}, standing
      FROM (
        SELECT entity_name, 2 AS standing FROM ({{member_names}}) AS of_members
        UNION ALL
        SELECT {{default_entity_name}}, 1
        {{more_names}}
      ) AS alone
    ) AS all_names
  ) AS ranked
  -- The default stands in only while there is no other name.
  WHERE standing <> 1 OR best_of_all = 1
) AS known
WHERE standing = best
