-- product_line in the columns that the lines of every kind of bill have.
SELECT billing_date, account_id, workspace_id, @bill_of(product) AS bill_id, sku_name, usage_unit, price, discount_percent, quantity, dbu_cost
FROM {{table.product_line}} AS l
