-- One row per product-day, resource, identity, price and set of labels. Databricks' own principals are nobody to charge.
SELECT
  r.*, b.product = 'PREDICTIVE_OPTIMIZATION' AS is_nobodys,
  CASE WHEN b.product <> 'PREDICTIVE_OPTIMIZATION' AND @is_somebody({{identity}}) THEN {{identity}} END AS user_name
FROM (
  SELECT
    day_key, resource_type, resource_id, is_shared, identity_name, is_dbu, net_price, resource_name, custom_tags, data_object,
    CAST(sum(usage_quantity) AS DECIMAL(36,18)) AS quantity, min(start_ms) AS start_ms, max(end_ms) AS end_ms
  FROM {{scratch.product_records}}
  GROUP BY day_key, resource_type, resource_id, is_shared, identity_name, is_dbu, net_price, resource_name, custom_tags, data_object
) AS r
JOIN {{scratch.product_bills}} b ON b.day_key = r.day_key
