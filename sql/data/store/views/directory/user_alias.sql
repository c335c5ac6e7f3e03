-- One row per charged name and each name of the same person, itself included. A person is a Databricks user id.
-- A name that has run under two ids may have passed from one person to another, so it stands alone.
WITH charged_names AS (
  SELECT
    lower(user_name) AS user_name,
    max(billing_date) AS last_day,
    CASE
      WHEN min(user_id) = max(user_id) THEN nullif(min(user_id), '')
      -- A job may name whom it runs as by their id alone.
      WHEN min(user_id) IS NULL AND length(min(user_name)) >= {{shortest_id}} AND translate(min(user_name), '0123456789', '') = ''
        THEN min(user_name)
    END AS user_id
  FROM (
    SELECT user_name, billing_date, CAST(user_id AS STRING) AS user_id FROM {{table.cost_agg_day}}
    UNION ALL
    SELECT user_name, billing_date, CAST(NULL AS STRING) FROM {{table.cost_resource_day}}
  ) AS charged
  GROUP BY lower(user_name)
),

people AS (
  SELECT
    user_name,
    last_day,
    CASE
      WHEN user_id IS NOT NULL AND count(*) OVER (PARTITION BY user_id) <= {{most_names}} THEN 'id ' || user_id
      ELSE 'name ' || user_name
    END AS person
  FROM charged_names
),

all_names AS (
  SELECT user_name, last_day, person FROM people
  UNION ALL
  -- A query tag may hold a person's id in the directory, of any length, in place of their name.
  SELECT user_name, {{last_day}}, CASE WHEN as_name = 1 THEN 'name ' || lower(id) ELSE 'id ' || id END
  FROM (SELECT user_name, CAST(user_id AS STRING) AS id, explode(sequence(0, 1)) AS as_name FROM {{table.user_info}} AS u) AS listed
  WHERE length(id) >= CASE WHEN as_name = 1 THEN 1 ELSE {{shortest_id}} END
),

pairs AS (
  SELECT people.user_name, {{other_name}} AS known_as, all_names.last_day
  FROM people
  JOIN all_names ON all_names.person = people.person
)

SELECT
  user_name,
  known_as,
  CAST(row_number() OVER (
    PARTITION BY user_name
    ORDER BY known_as = user_name DESC NULLS LAST, max(last_day) DESC NULLS LAST, known_as NULLS LAST
  ) AS INT) AS place
FROM pairs
WHERE known_as IS NOT NULL
GROUP BY user_name, known_as
