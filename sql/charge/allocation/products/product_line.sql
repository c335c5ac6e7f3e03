-- The rows of product_line for the batch, one per product-day, SKU, unit and price.
SELECT
  billing_date, account_id, workspace_id, @product_in(bill_id) AS product, sku_name, usage_unit,
  list_price, price, discount_percent,
  CAST(sum(dbu) AS DECIMAL(38,18)) AS quantity,
  CAST(sum(cost) AS DECIMAL(38,18)) AS dbu_cost,
  {{currency}} AS currency_code
FROM {{scratch.usage}}
WHERE billing_date >= {{from}} AND billing_date <= {{to}} AND @is_product(bill_id)
GROUP BY billing_date, account_id, workspace_id, bill_id, sku_name, usage_unit, list_price, price, discount_percent
