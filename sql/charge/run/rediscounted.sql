-- One row per stored bill with lines that should have another discount, and what that would add to its cost.
WITH lines AS (
  SELECT
    u.billing_date, u.account_id, u.workspace_id, u.bill_id, u.price, u.discount_percent, u.dbu_cost,
    CAST(u.quantity AS DECIMAL(36,18)) AS quantity, CAST({{percent}} AS DECIMAL(9,6)) AS new_percent
  FROM {{lines}} AS u
  JOIN {{days}} AS d
    ON d.billing_date = u.billing_date AND d.account_id = u.account_id AND d.workspace_id = u.workspace_id AND d.bill_id = u.bill_id
  WHERE {{is_wanted}} AND u.price <> 0 AND u.quantity <> 0
),

changed AS (
  SELECT *, @billions_in(quantity) AS billions, @discounted(price, new_percent) AS net_price
  FROM lines
  WHERE new_percent <> discount_percent
)

SELECT
  CAST(billing_date AS STRING) AS billing_date, account_id, workspace_id, bill_id,
  CAST(CAST(sum(@priced(billions, rest, net_price)) AS DECIMAL(18,2)) - CAST(sum(dbu_cost) AS DECIMAL(18,2)) AS STRING) AS amount
FROM (SELECT *, @below_billions(quantity, billions) AS rest FROM changed) AS in_parts
GROUP BY billing_date, account_id, workspace_id, bill_id
