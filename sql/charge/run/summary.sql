-- What the bills of some days hold, but for those that are left out, as rows of three kinds: a bill with why nobody
-- might carry it, what a user is charged, and a SKU without a price. Only users are summed over bills.
WITH figures AS (
  SELECT
    'bill' AS kind, billing_date, account_id, workspace_id, bill_id,
    CASE WHEN idle_basis = 'unobserved' THEN 'unobserved' WHEN busy_minutes > 0 THEN 'unended' ELSE 'quiet' END AS name,
    dbu, dbu_cost, cloud_cost, idle_dbu, idle_cost,
    CASE WHEN NOT @is_product(bill_id) THEN CAST(unpriced_quantity AS DECIMAL(38,18)) END AS unpriced_dbu
  FROM {{days}} AS d
  UNION ALL
  SELECT
    'user', billing_date, account_id, workspace_id, bill_id, user_name, dbu, dbu_cost, cloud_cost, NULL,
    CASE WHEN @is_product(bill_id) THEN idle_cost END, NULL
  FROM {{charges}} AS c
  UNION ALL
  SELECT
    'unpriced', billing_date, account_id, workspace_id, bill_id, sku_name, NULL, NULL, NULL, NULL, NULL,
    CASE WHEN @is_product(bill_id) AND usage_unit = 'DBU' THEN quantity END
  FROM {{lines}} AS l
  WHERE price IS NULL
),

counted AS (
  SELECT
    *,
    CASE WHEN kind <> 'user' OR name = '(unattributed)' THEN concat_ws(' ', CAST(billing_date AS STRING), account_id, workspace_id) END AS place
  FROM figures f
  WHERE {{is_wanted}} AND ({{none_left_out}} OR NOT EXISTS (
    SELECT 1 FROM {{scratch.left_out}} k
    WHERE k.billing_date = f.billing_date AND k.account_id = f.account_id AND k.workspace_id = f.workspace_id AND k.bill_id = f.bill_id
  ))
)

SELECT
  kind, name, place, CASE WHEN place IS NOT NULL THEN bill_id END AS bill_id,
  CAST(sum(dbu) AS STRING) AS dbu, CAST(sum(dbu_cost) AS STRING) AS dbu_cost, CAST(sum(cloud_cost) AS STRING) AS cloud_cost,
  CAST(sum(idle_dbu) AS STRING) AS idle_dbu, CAST(sum(idle_cost) AS STRING) AS idle_cost,
  CAST(sum(unpriced_dbu) AS STRING) AS unpriced_dbu
FROM counted
GROUP BY kind, name, place, CASE WHEN place IS NOT NULL THEN bill_id END
