-- Each workload's part for each payer. The cents are rounded cumulatively along both, so that they add up either way.
WITH payers AS (
  SELECT
    row_key, outcome, part,
    {{each amounts}} {{amount}}_part, CAST(sum({{amount}}_part) OVER so_far AS BIGINT) AS {{amount}}_so_far {{end}}
  FROM ({{split}}) AS split
  WHERE part = 1 OR {{each amounts joined by OR}} {{amount}}_part <> 0 {{end}}
    OR outcome NOT IN (SELECT outcome FROM {{scratch.outcomes}} WHERE is_shared)
  WINDOW so_far AS (PARTITION BY row_key, outcome ORDER BY part ROWS UNBOUNDED PRECEDING)
)

SELECT
  {{kept}}, w.line_key, w.outcome, p.part,
  {{each amounts}}
  CASE
    WHEN w.{{amount}}_whole = 0 THEN w.{{amount}} * CASE WHEN p.part = 1 THEN 1 ELSE 0 END
    WHEN w.{{amount}} = w.{{amount}}_whole AND w.{{amount}} = w.{{amount}}_so_far THEN p.{{amount}}_part
    WHEN w.{{amount}} <> 0 THEN @running_part(w.{{amount}}_so_far, p.{{amount}}_part, p.{{amount}}_so_far, w.{{amount}}_whole)
      - @running_part(w.{{amount}}_so_far - w.{{amount}}, p.{{amount}}_part, p.{{amount}}_so_far, w.{{amount}}_whole)
    ELSE w.{{amount}}
  END AS {{amount}}
  {{end}}
FROM {{scratch.to_split}} w
JOIN payers p ON p.row_key = w.row_key AND p.outcome = w.outcome
