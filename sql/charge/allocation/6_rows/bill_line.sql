-- The rows of bill_line for the batch, one per warehouse-day, SKU and price.
SELECT
  billing_date, account_id, workspace_id, warehouse_id, sku_name, list_price, price, discount_percent,
  CAST(sum(dbu) AS DECIMAL(38,18)) AS dbu,
  CAST(sum(cost) AS DECIMAL(38,18)) AS dbu_cost,
  {{currency}} AS currency_code
FROM {{scratch.usage}} u
JOIN (SELECT billing_date, account_id, workspace_id, warehouse_id, warehouse_id AS bill_id FROM {{scratch.days}}) d
  USING (billing_date, account_id, workspace_id, bill_id)
WHERE billing_date >= {{from}} AND billing_date <= {{to}}
GROUP BY billing_date, account_id, workspace_id, warehouse_id, sku_name, list_price, price, discount_percent
