-- One row per bill and day that breaks an invariant; none if all is well. It reads either a batch about
-- to be published or the stored tables. Adopted rows are not ours to vouch for.
WITH user_rows AS (
  SELECT
    billing_date, account_id, workspace_id, bill_id, user_name, part, 1 AS row_count,
    dbu, dbu_cost, cloud_cost, idle_dbu, idle_cost, percent_share,
    dbu AS dbu_gap, dbu_cost AS cost_gap, cloud_cost AS cloud_gap, statement_count AS count_gap,
    dbu AS dbu_left, dbu_cost AS cost_left, cloud_cost AS cloud_left, false AS is_workload
  FROM {{charges}} AS c
  WHERE billing_date >= {{from}} AND billing_date <= {{to}} AND NOT is_adopted
  UNION ALL
  SELECT
    billing_date, account_id, workspace_id, warehouse_id, user_name, '', 0,
    NULL, NULL, NULL, NULL, NULL, NULL, -dbu, -dbu_cost, -cloud_cost, -statement_count, NULL, NULL, NULL, false
  FROM {{table.cost_origin_day}} AS o
  WHERE billing_date >= {{from}} AND billing_date <= {{to}} AND {{has_origins}}
  UNION ALL
  SELECT
    billing_date, account_id, workspace_id, @bill_of_workload, user_name,
    CASE WHEN warehouse_id IS NULL THEN concat_ws(' ', resource_type, basis, resource_id) ELSE '' END, 0,
    NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, -dbu, -dbu_cost, -cloud_cost, true
  FROM {{table.workload_day}} AS w
  WHERE billing_date >= {{from}} AND billing_date <= {{to}}
),

users AS (
  SELECT
    billing_date, account_id, workspace_id, bill_id,
    sum(row_count) AS row_count, sum(dbu) AS dbu, sum(dbu_cost) AS dbu_cost, sum(cloud_cost) AS cloud_cost,
    sum(idle_dbu) AS idle_dbu, sum(idle_cost) AS idle_cost, sum(percent_share) AS percent_share,
    sum(dbu_gap) <> 0 OR sum(cost_gap) <> 0 OR sum(cloud_gap) <> 0 OR sum(count_gap) <> 0 AS origins_differ,
    sum(dbu_left) <> 0 OR sum(cost_left) <> 0 OR sum(cloud_left) <> 0 AS workloads_differ, bool_or(is_workload) AS has_workloads
  FROM user_rows
  GROUP BY billing_date, account_id, workspace_id, bill_id, user_name, part
),

split_days AS (
  SELECT
    billing_date, account_id, workspace_id, bill_id,
    max(row_count) AS most_rows, sum(dbu) AS dbu, sum(dbu_cost) AS dbu_cost, sum(cloud_cost) AS cloud_cost,
    sum(idle_dbu) AS idle_dbu, sum(idle_cost) AS idle_cost, sum(percent_share) AS percent_share,
    bool_or(abs(idle_dbu) > abs(dbu) OR abs(idle_cost) > abs(dbu_cost)) AS idle_exceeds,
    bool_or(origins_differ) AS origins_differ,
    -- A bill that an earlier release has stored has none.
    bool_or(workloads_differ) AND bool_or(has_workloads) AS workloads_differ
  FROM users
  GROUP BY billing_date, account_id, workspace_id, bill_id
),

bills AS (
  SELECT *, count(*) OVER (PARTITION BY billing_date, account_id, workspace_id, bill_id) AS copies
  FROM {{days}} AS d
  WHERE billing_date >= {{from}} AND billing_date <= {{to}}
),

lines AS (
  SELECT billing_date, account_id, workspace_id, bill_id, sum(quantity) AS quantity, sum(dbu_cost) AS dbu_cost
  FROM {{lines}} AS l
  WHERE billing_date >= {{from}} AND billing_date <= {{to}}
  GROUP BY billing_date, account_id, workspace_id, bill_id
),

checked AS (
  SELECT
    billing_date, account_id, workspace_id, bill_id,
    CASE
      WHEN s.most_rows > 1 OR b.copies > 1 THEN 'a key is repeated'
      WHEN b.copies IS NULL THEN 'there are rows without a bill'
      WHEN s.dbu IS DISTINCT FROM b.dbu OR s.dbu_cost IS DISTINCT FROM b.dbu_cost
        OR s.cloud_cost IS DISTINCT FROM b.cloud_cost THEN 'the rows do not add up to the bill'
      -- Only a warehouse's bill has percentages, an idle figure and origins.
      WHEN NOT @is_product(bill_id) AND s.percent_share IS DISTINCT FROM 100 THEN 'the percentages do not add up to 100'
      WHEN NOT @is_product(bill_id) AND (s.idle_dbu IS DISTINCT FROM b.idle_dbu OR s.idle_cost IS DISTINCT FROM b.idle_cost)
        THEN 'the idle parts do not add up to the idle figure'
      WHEN s.idle_exceeds THEN 'an idle part exceeds its row'
      WHEN NOT @is_product(bill_id) AND s.origins_differ THEN 'the origins do not add up to their user'
      WHEN s.workloads_differ THEN 'the workloads do not add up to their user'
      -- The bill is rounded, and its lines are not.
      WHEN coalesce(l.quantity, 0) <> b.exact_quantity OR (l.dbu_cost IS NULL) <> (b.dbu_cost IS NULL)
        OR abs(CAST(l.dbu_cost AS DECIMAL(30,6)) - CAST(b.dbu_cost AS DECIMAL(30,6))) > 0.005
        THEN 'the bill lines do not add up to the bill'
    END AS fault
  FROM bills b
  FULL JOIN split_days s USING (billing_date, account_id, workspace_id, bill_id)
  FULL JOIN lines l USING (billing_date, account_id, workspace_id, bill_id)
)

SELECT CAST(billing_date AS STRING) AS billing_date, account_id, workspace_id, bill_id, fault
FROM checked
WHERE fault IS NOT NULL
