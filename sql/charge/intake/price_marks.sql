-- A price is marked where it begins, and again where it ends, so that ending a period changes no earlier day.
SELECT DISTINCT
  {{each columns}} {{name}} {{end}}, is_end,
  CASE WHEN is_end = 1 THEN price_end_time ELSE price_start_time END AS change_time
FROM (SELECT *, explode(sequence(0, 1)) AS is_end FROM {{prices}} AS source_rows WHERE price_start_time < {{until}}) AS both_ends
WHERE is_end = 0 OR price_end_time IS NOT NULL
