-- The warehouse-days of a batch on which one user has fewer statements than are stored, and another more.
WITH counts AS (
  SELECT billing_date, account_id, workspace_id, warehouse_id, user_name, sum(statement_count) AS surplus
  FROM (
    SELECT d.billing_date, d.account_id, d.workspace_id, d.warehouse_id, a.user_name, a.statement_count
    FROM {{scratch.activity}} a
    JOIN {{scratch.days}} d ON d.day_key = a.day_key
    UNION ALL
    SELECT billing_date, account_id, workspace_id, warehouse_id, user_name, -statement_count
    FROM {{table.cost_agg_day}} AS c
    WHERE billing_date >= {{from}} AND billing_date <= {{to}}
  ) AS both_sides
  GROUP BY billing_date, account_id, workspace_id, warehouse_id, user_name
)

SELECT CAST(billing_date AS STRING) AS billing_date, account_id, workspace_id, warehouse_id AS bill_id
FROM counts
GROUP BY billing_date, account_id, workspace_id, warehouse_id
HAVING min(surplus) < 0 AND max(surplus) > 0
