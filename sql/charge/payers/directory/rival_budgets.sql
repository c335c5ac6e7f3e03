-- A row if two entities that are to become one both have a budget of one period on some day.
WITH budgets AS (
  SELECT
    {{is_old}} AS is_old,
    {{is_new}} AS is_new,
    {{period}} AS period,
    coalesce(CAST(effective_start_date AS DATE), {{first_day}}) AS first_day,
    coalesce(CAST(effective_end_date AS DATE), {{last_day}}) AS last_day
  FROM {{table.budget}}
)

SELECT DISTINCT 1 AS found
FROM budgets AS one
JOIN budgets AS other ON one.first_day <= other.last_day AND other.first_day <= one.last_day
WHERE one.is_old AND other.is_new AND one.period = other.period
