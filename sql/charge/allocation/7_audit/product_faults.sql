-- One row per product-day that breaks an invariant, in a batch about to be published or in the stored tables.
WITH user_rows AS (
  SELECT
    *,
    count(*) OVER (
      PARTITION BY billing_date, account_id, workspace_id, product, resource_type, resource_id, user_name, basis
    ) AS copies
  FROM {{table.cost_resource_day}} AS c
  WHERE billing_date >= {{from}} AND billing_date <= {{to}}
),

split_days AS (
  SELECT
    billing_date, account_id, workspace_id, product, max(copies) AS copies,
    sum(dbu) AS dbu, sum(dbu_cost) AS dbu_cost, sum(cloud_cost) AS cloud_cost,
    bool_or(abs(idle_cost) > abs(dbu_cost)) AS idle_exceeds
  FROM user_rows
  GROUP BY billing_date, account_id, workspace_id, product
),

bills AS (
  SELECT *, count(*) OVER (PARTITION BY billing_date, account_id, workspace_id, product) AS copies
  FROM {{table.product_day}} AS p
  WHERE billing_date >= {{from}} AND billing_date <= {{to}}
),

lines AS (
  SELECT billing_date, account_id, workspace_id, product, sum(quantity) AS quantity, sum(dbu_cost) AS dbu_cost
  FROM {{table.product_line}} AS l
  WHERE billing_date >= {{from}} AND billing_date <= {{to}}
  GROUP BY billing_date, account_id, workspace_id, product
),

checked AS (
  SELECT
    billing_date, account_id, workspace_id, product,
    CASE
      WHEN s.copies > 1 OR b.copies > 1 THEN 'a key is repeated'
      WHEN b.copies IS NULL THEN 'there are rows without a bill'
      WHEN s.dbu IS DISTINCT FROM b.dbu OR s.dbu_cost IS DISTINCT FROM b.dbu_cost
        OR s.cloud_cost IS DISTINCT FROM b.cloud_cost THEN 'the rows do not add up to the bill'
      WHEN s.idle_exceeds THEN 'an idle part exceeds its row'
      WHEN @lines_differ(l.quantity, b.exact_quantity) THEN 'the bill lines do not add up to the bill'
    END AS fault
  FROM bills b
  FULL JOIN split_days s USING (billing_date, account_id, workspace_id, product)
  FULL JOIN lines l USING (billing_date, account_id, workspace_id, product)
)

SELECT CAST(billing_date AS STRING) AS billing_date, account_id, workspace_id, @bill_of(product) AS warehouse_id, fault
FROM checked
WHERE fault IS NOT NULL
