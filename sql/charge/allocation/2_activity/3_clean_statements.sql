-- Of the statements that share an id, only the fullest copy. Rows without an id cannot be told from copies, and all count.
WITH all_rows AS (
  SELECT * FROM {{scratch.statements}}
),

repeated AS (
  SELECT statement_id FROM all_rows WHERE statement_id IS NOT NULL GROUP BY statement_id HAVING count(*) > 1
),

copies AS (
  SELECT
    *,
    row_number() OVER (
      PARTITION BY statement_id, warehouse_id
      ORDER BY
        @statement_fullness DESC, coalesce(workspace_id NOT LIKE '%0', false) DESC, end_time_ms DESC NULLS LAST,
        {{each kept}} {{name}} DESC NULLS LAST {{end}}
    ) AS place
  FROM all_rows
  WHERE statement_id IN (SELECT statement_id FROM repeated)
)

SELECT {{each kept}} {{name}} {{end}} FROM copies WHERE place = 1
UNION ALL
SELECT {{each kept}} {{name}} {{end}} FROM all_rows a WHERE NOT EXISTS (SELECT 1 FROM repeated r WHERE r.statement_id = a.statement_id)
