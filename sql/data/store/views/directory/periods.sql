-- One row per user, entity and period. The periods of a user and entity name never overlap, and the
-- shares of a period sum to 100. An edit that no command has recorded yet starts on next_day.
WITH compared AS (
  SELECT
    *,
    min(CASE WHEN start_date IS NULL THEN entity_value END) OVER of_key AS written_value,
    min(CASE WHEN in_user_info THEN entity_value END) OVER of_key AS seen_value,
    min(CASE WHEN in_user_info THEN start_date END) OVER of_key AS seen_start_date,
    row_number() OVER (PARTITION BY charged_name, user_name, entity_name ORDER BY start_date) AS row_place
  FROM ({{directory_rows}}) AS directory_rows
  WHERE user_name IS NOT NULL AND entity_name IS NOT NULL
  WINDOW of_key AS (PARTITION BY charged_name, user_name, entity_name)
),

changes AS (
  SELECT
    charged_name, alias_place, user_name, entity_name, unseen,
    CASE WHEN unseen = 0 THEN entity_value ELSE written_value END AS entity_value,
    CASE WHEN unseen = 0 THEN share_percent ELSE CAST(100 AS DECIMAL(7,4)) END AS share_percent,
    CASE
      WHEN unseen = 0 THEN start_date
      WHEN seen_start_date IS NULL THEN {{first_day}}
      ELSE greatest(seen_start_date, {{next_day}})
    END AS start_date
  FROM (SELECT *, explode(sequence(0, 1)) AS unseen FROM compared) AS twice
  WHERE CASE WHEN unseen = 0 THEN start_date IS NOT NULL ELSE row_place = 1 AND written_value IS DISTINCT FROM seen_value END
),

numbered AS (
  SELECT
    *,
    dense_rank() OVER (PARTITION BY charged_name, user_name, entity_name ORDER BY start_date NULLS FIRST, unseen NULLS FIRST) AS place
  FROM changes
),

periods AS (
  SELECT
    *,
    -- The first known membership also covers earlier cost.
    CASE WHEN place = 1 THEN {{first_day}} ELSE start_date END AS first_day,
    coalesce(min(start_date) OVER next_period - 1, {{last_day}}) AS last_day
  FROM numbered
  WINDOW next_period AS (
    PARTITION BY charged_name, user_name, entity_name ORDER BY place RANGE BETWEEN 1 FOLLOWING AND 1 FOLLOWING
  )
)

SELECT
  charged_name AS user_name,
  entity_name AS organizational_entity_name,
  entity_value AS organizational_entity_value,
  share_percent,
  first_day AS start_date,
  last_day AS end_date,
  user_name AS known_as, alias_place, unseen = 1 AS is_unseen
FROM periods
WHERE entity_value IS NOT NULL AND first_day <= last_day
