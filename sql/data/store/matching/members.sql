-- One row per charged name, entity and period, with the first day on which that name has cost.
SELECT
  user_name, known_as, organizational_entity_name AS level, organizational_entity_value AS value,
  CAST(share_percent AS STRING) AS share_percent, CAST(start_date AS STRING) AS start_date, CAST(end_date AS STRING) AS end_date,
  CAST(first_day AS STRING) AS first_day
FROM ({{membership}}) AS m
JOIN (
  SELECT lower(charged_name) AS user_name, min(first_day) AS first_day
  FROM (
    SELECT user_name AS charged_name, min(billing_date) AS first_day FROM {{table.cost_agg_day}} AS c GROUP BY user_name
    UNION ALL
    SELECT user_name, min(billing_date) FROM {{table.cost_resource_day}} AS r GROUP BY user_name
  ) AS charged
  GROUP BY lower(charged_name)
) AS firsts USING (user_name)
