-- Each row of cost under each dimension, with its payer: as stored, or on days without stored rows the person's own
-- entity. A row that is written into user_info counts at once, wherever the stored match has left room for it.
WITH matched AS (
  SELECT {{columns}}, dimension, payer, rule, narrowed_by, person_within, is_shared, true AS is_stored FROM {{table.payer_day}} AS p
  UNION ALL
  SELECT {{columns}}, l.dimension, NULL, NULL, NULL, '', false, false
  FROM ({{costs}}) AS c
  -- The days are found first, so that where all are stored no row of cost need be read.
  JOIN (
    SELECT d.billing_date AS open_day, dimension
    FROM (
      SELECT billing_date FROM {{table.cost_agg_day}} AS a GROUP BY billing_date
      UNION ALL
      SELECT billing_date FROM {{table.cost_resource_day}} AS b GROUP BY billing_date
    ) AS d
    JOIN ({{levels}}) AS levels ON depth = 1 AND d.billing_date BETWEEN start_date AND end_date
    EXCEPT
    SELECT billing_date, dimension FROM {{table.payer_day}} AS p GROUP BY billing_date, dimension
  ) AS l ON l.open_day = c.billing_date
)

SELECT
  {{columns}}, dimension, is_shared,
  coalesce(own_payer, payer, CASE WHEN user_name IN ({{named_rows}}) THEN user_name ELSE {{unassigned}} END) AS payer,
  CASE WHEN own_payer IS NOT NULL AND person_within = '' THEN '(person)' ELSE rule END AS rule,
  CASE WHEN own_payer IS NULL THEN narrowed_by WHEN person_within <> '' THEN '(person)' END AS narrowed_by
FROM (
  SELECT
    r.*,
    -- As a condition of the join, this would make DuckDB try every row with every member.
    CASE
      WHEN NOT r.is_stored OR (
        m.is_unseen AND substr(m.payer, 1, length(r.person_within)) = r.person_within
        AND instr(coalesce(r.payer, ''), substr(m.payer, 1, length(m.payer) - 1) || ',"') <> 1
      ) THEN m.payer
    END AS own_payer
  FROM matched AS r
  LEFT JOIN (SELECT user_name AS member, dimension, payer, start_date, end_date, is_unseen FROM {{members}} AS members) AS m
    ON m.member = CASE WHEN r.person_within IS NOT NULL THEN lower(user_name) END AND m.dimension = r.dimension
    AND r.billing_date BETWEEN m.start_date AND m.end_date
) AS with_members
