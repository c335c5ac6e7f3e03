-- One row per line: all that can decide who pays, with the first and last day on which it has cost.
SELECT
  line_key, {{each columns}} first({{name}}) AS {{name}} {{end}},
  CAST(min(billing_date) AS STRING) AS first_day, CAST(max(billing_date) AS STRING) AS last_day
FROM {{scratch.to_match}}
GROUP BY line_key
