-- The workloads whose outcome has several parts. Those of one row of cost and outcome are split together.
SELECT
  *,
  row_number() OVER so_far AS place,
  {{each amounts}}
  CAST(sum({{amount}}) OVER so_far AS BIGINT) AS {{amount}}_so_far, CAST(sum({{amount}}) OVER whole AS BIGINT) AS {{amount}}_whole
  {{end}}
FROM (
  SELECT w.*, m.outcome
  FROM {{scratch.to_match}} w
  JOIN {{scratch.matches}} m ON m.line_key = w.line_key AND w.billing_date BETWEEN m.first_day AND m.last_day
  WHERE m.is_split
) AS matched
WINDOW
  whole AS (PARTITION BY row_key, outcome),
  so_far AS (PARTITION BY row_key, outcome ORDER BY {{in_order}} ROWS UNBOUNDED PRECEDING)
