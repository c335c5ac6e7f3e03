-- The warehouse-days of the batch.
SELECT *, bill_id AS warehouse_id, exact_quantity AS exact_dbu, unpriced_quantity AS unpriced_dbu
FROM {{scratch.bills}}
WHERE billing_date >= {{from}} AND billing_date <= {{to}} AND NOT @is_product(bill_id)
