-- The product-days of the batch.
SELECT *, @product_in(bill_id) AS product
FROM {{scratch.bills}}
WHERE billing_date >= {{from}} AND billing_date <= {{to}} AND @is_product(bill_id)
