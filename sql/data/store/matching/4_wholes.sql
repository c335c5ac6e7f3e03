-- One row per such row of cost and part of its outcome, with the amounts to split.
SELECT s.row_key, s.outcome, o.part, o.weight, {{each amounts}} s.{{amount}}_whole AS {{amount}} {{end}}
FROM {{scratch.to_split}} s
JOIN {{scratch.outcomes}} o ON o.outcome = s.outcome
WHERE s.place = 1
