-- The warehouses whose auto-stop was only assumed.
SELECT DISTINCT warehouse_id AS id FROM {{scratch.days}} WHERE @is_assumed
