-- The rows of payer_day but for their stamp, each with the key of its line.
SELECT
  {{kept}}, o.dimension, o.payer, o.rule, o.narrowed_by, o.person_within, o.passed_over, o.is_shared,
  {{each amounts}} CAST(CAST({{amount}} AS DECIMAL(16,0)) * 0.01 AS DECIMAL(18,2)) AS {{amount}} {{end}}, line_key
FROM (
  SELECT {{kept}}, w.line_key, m.outcome, 1 AS part, {{each amounts}} {{amount}} {{end}}
  FROM {{scratch.to_match}} w
  JOIN {{scratch.matches}} m ON m.line_key = w.line_key AND w.billing_date BETWEEN m.first_day AND m.last_day
  WHERE NOT m.is_split
  {{split_rows}}
) AS parts
JOIN {{scratch.outcomes}} o USING (outcome, part)
