-- The rows of cost_workload_day under two entity names at once. Where both split a row, each part of the one is
-- split in the proportions of the other. The cents are rounded cumulatively along both, so they add up either way.
SELECT
  {{each kept}} across.{{name}} {{end}}, {{each added}} down.{{name}} {{end}},
  CASE
    WHEN down.parts = 1 THEN across.cents
    WHEN down.whole = 0 THEN
      CASE WHEN down.place = 1 THEN across.cents ELSE 0 END + CASE WHEN across.place = 1 THEN down.cents ELSE 0 END
    ELSE @running_part(down.so_far, across.cents, across.so_far, down.whole)
      - @running_part(down.so_far - down.cents, across.cents, across.so_far, down.whole)
  END AS cents
FROM (
  SELECT *, count(*) OVER running AS place, CAST(sum(cents) OVER running AS BIGINT) AS so_far
  FROM ({{across}}) AS earlier
  WINDOW running AS (PARTITION BY row_key ORDER BY {{each order}} {{name}} NULLS LAST {{end}}, cents ROWS UNBOUNDED PRECEDING)
) AS across
JOIN (
  SELECT
    *,
    count(*) OVER running AS place, CAST(sum(cents) OVER running AS BIGINT) AS so_far,
    count(*) OVER all_parts AS parts, CAST(sum(cents) OVER all_parts AS BIGINT) AS whole
  FROM ({{down}}) AS later
  WINDOW
    all_parts AS (PARTITION BY row_key),
    running AS (PARTITION BY row_key ORDER BY {{each added}} {{name}} NULLS LAST {{end}}, cents ROWS UNBOUNDED PRECEDING)
) AS down ON down.row_key = across.row_key AND down.billing_date = across.billing_date
