-- The daily method. One row per row of activity on a billed day, with its score as an integer: the sum, over
-- the metrics, of weight * metric / the largest value of that metric in the day.
WITH day_peaks AS (
  SELECT
    day_key, activity_key, statement_count,
    CAST(sum(statement_count) OVER of_day AS BIGINT) AS day_statements,
    {{each metrics}} sum_{{metric}}, max(max_{{metric}}) OVER of_day AS most_{{metric}} {{end}}
  FROM {{scratch.activity}}
  WHERE day_key IS NOT NULL
  WINDOW of_day AS (PARTITION BY day_key)
),

-- What a statement at the peak scores. It scores at most 1 in all, so this is the finest unit that fits.
day_units AS (
  SELECT
    *,
    {{each metrics joined by AND}} most_{{metric}} = 0 {{end}} AS all_zero,
    {{each metrics}}
    greatest(most_{{metric}}, 1) AS peak_{{metric}}, div({{weight_as_fraction}}, day_statements) AS unit_{{metric}}
    {{end}}
  FROM day_peaks
)

-- Sum * unit / peak. The whole part of the quotient is exact, and the rest too small to need 38 digits.
SELECT
  day_key, activity_key, statement_count,
  CASE WHEN all_zero THEN statement_count ELSE
    {{each metrics joined by +}}
    sum_{{metric}} * div(unit_{{metric}}, peak_{{metric}}) + @whole_part(
      CAST(sum_{{metric}} AS DOUBLE) * CAST(unit_{{metric}} % peak_{{metric}} AS DOUBLE) / CAST(peak_{{metric}} AS DOUBLE)
    )
    {{end}}
  END AS score
FROM day_units
