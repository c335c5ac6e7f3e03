-- Divides `rows` among `pieces`. Each of the two splits the same wholes in its own way.
-- A lesser piece is taken from the rows in proportion to their amounts, in units of 1e-8, and the main piece gets the
-- rest of each row. So the result adds up exactly both by row and by piece, and a row with one piece or none stays whole.
SELECT
  *,
  {{each amounts}}
  CAST(
    CASE
      WHEN piece_place > 1 THEN CASE WHEN {{amount}} IS NOT NULL THEN {{amount}}_taken END
      ELSE {{amount}} - CAST(sum({{amount}}_taken) OVER (PARTITION BY whole, row_place) AS DECIMAL(28,8))
    END AS DECIMAL(28,8)
  ) AS {{amount}}_part
  {{end}}
FROM (
  SELECT
    *,
    {{each amounts}}
    CAST(
      CASE
        WHEN piece_place > 1
          THEN @running_part({{amount}}_units, {{amount}}_weight, {{amount}}_so_far, {{amount}}_in_all)
        ELSE 0
      END * 0.00000001 AS DECIMAL(28,8)
    ) AS {{amount}}_taken
    {{end}}
  FROM (
    SELECT
      *,
      {{each amounts}}
      CAST(sum({{amount}}_weight) OVER (PARTITION BY whole ORDER BY row_place NULLS FIRST ROWS UNBOUNDED PRECEDING) AS BIGINT)
        AS {{amount}}_so_far,
      CAST(sum({{amount}}_weight) OVER (PARTITION BY whole) AS BIGINT) AS {{amount}}_in_all
      {{end}}
    FROM (
      SELECT
        *,
        row_number() OVER (PARTITION BY whole ORDER BY {{order}}) AS row_place,
        {{each amounts}}
        CASE
          WHEN max(abs({{amount}})) OVER (PARTITION BY whole) > 0
            THEN CAST(@without_point(CAST(abs(coalesce({{amount}}, 0)) AS DECIMAL(19,8))) AS BIGINT)
          ELSE 1
        END AS {{amount}}_weight
        {{end}}
      FROM ({{rows}}) AS whole_rows
    ) AS weighed
  ) AS summed
  LEFT JOIN (
    SELECT
      whole AS piece_whole, payers AS piece_payers, {{carried}}
      row_number() OVER (PARTITION BY whole ORDER BY payers NULLS FIRST) AS piece_place,
      {{each amounts}}
      @without_point(CAST({{amount}} AS DECIMAL(19,8))) AS {{amount}}_units
      {{end}}
    FROM ({{pieces}}) AS given
  ) AS pieces ON piece_whole = whole
) AS crossed
