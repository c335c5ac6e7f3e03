-- The days on which the products keep their stored cloud cost: the sources do not hold it, or the usage has expired,
-- so that it could no longer find what it was stored with.
SELECT usage_date
FROM (
  SELECT billing_date AS usage_date, usage_row_count AS row_count, cloud_cost IS NOT NULL AS is_stored, false AS is_held
  FROM {{table.product_day}} AS seen
  WHERE billing_date >= {{from}} AND billing_date <= {{to}} AND NOT ({{forgotten}})
  UNION ALL
  SELECT usage_date, -count(*), false, false FROM {{scratch.usage_records}} WHERE @is_product(bill_id) GROUP BY usage_date
  UNION ALL
  -- Among files, a warehouse's rows vouch for that warehouse alone.
  SELECT DISTINCT usage_date, 0, false, true FROM {{scratch.cloud_lines}} WHERE is_held AND (warehouse_id IS NULL OR NOT {{are_files}})
) AS counts
GROUP BY usage_date
HAVING sum(row_count) > 0 OR (bool_or(is_stored) AND NOT bool_or(is_held))
