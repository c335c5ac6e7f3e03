-- bill_line in the columns that the lines of every kind of bill have.
SELECT billing_date, account_id, workspace_id, warehouse_id AS bill_id, sku_name, 'DBU' AS usage_unit, price, discount_percent, dbu AS quantity, dbu_cost
FROM {{table.bill_line}} AS l
