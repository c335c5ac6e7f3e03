-- Divides each of `rows` among the `pieces` of its whole, in proportion to their amounts and rounded cumulatively.
-- The parts add up exactly to the row. They equal the pieces too where the whole has one row, and else to the last place.
-- No window goes over `rows`, since DuckDB's time to plan doubles with each one that lies on another.
SELECT
  {{kept}},
  concat_ws(chr(31), {{earlier_payers}}, piece_payers) AS payers,
  {{each amounts}}
  CASE
    WHEN coalesce(piece_count, 1) = 1 OR {{amount}} IS NULL THEN CAST({{amount}} AS {{type}})
    ELSE CAST(CAST(
      CASE
        WHEN {{amount}}_in_all <> 0 THEN @running_part(
          @without_point(CAST({{amount}} AS {{type}})), {{amount}}_weight, {{amount}}_so_far, nullif({{amount}}_in_all, 0)
        )
        -- Pieces that cancel out give no proportion.
        WHEN {{amount}} = 0 THEN {{amount}}_weight
        WHEN piece_place = 1 THEN @without_point(CAST({{amount}} AS {{type}}))
        ELSE 0
      END AS DECIMAL(19,0)
    ) * {{last_place}} AS {{type}})
  END AS {{amount}}
  {{end}}
FROM ({{rows}}) AS whole_rows
LEFT JOIN (
  SELECT
    whole AS piece_whole, payers AS piece_payers,
    count(*) OVER (PARTITION BY whole) AS piece_count,
    row_number() OVER (PARTITION BY whole ORDER BY payers NULLS FIRST) AS piece_place,
    {{each amounts}}
    {{amount}}_weight,
    CAST(sum({{amount}}_weight) OVER (PARTITION BY whole ORDER BY payers NULLS FIRST ROWS UNBOUNDED PRECEDING) AS BIGINT)
      AS {{amount}}_so_far,
    CAST(sum({{amount}}_weight) OVER (PARTITION BY whole) AS BIGINT) AS {{amount}}_in_all
    {{end}}
  FROM (
    SELECT
      whole, payers,
      {{each amounts}}
      CAST(@without_point(CAST({{amount}} AS DECIMAL(19,8))) AS BIGINT) AS {{amount}}_weight
      {{end}}
    FROM ({{pieces}}) AS given
  ) AS weighed
) AS pieces ON piece_whole = whole
