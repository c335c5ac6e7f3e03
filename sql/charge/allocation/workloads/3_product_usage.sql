-- The same for the products. On a day without any tag, the export may lack that column, so they are unknown.
SELECT
  b.billing_date, b.account_id, b.workspace_id, b.product, s.resource_type, s.resource_id,
  coalesce(CASE WHEN NOT s.is_shared THEN s.user_name END, '') AS identity_name, s.data_object,
  coalesce(s.custom_tags, t.no_tags) AS custom_tags,
  CASE WHEN s.is_dbu THEN @whole_part(CAST(s.quantity AS DOUBLE) * 1e9 + 0.5e0) ELSE 0 END AS dbu,
  coalesce(@whole_part(CAST(s.quantity AS DOUBLE) * CAST(s.net_price AS DOUBLE) * 1e9 + 0.5e0), 0) AS cost
FROM {{scratch.product_sums}} s
JOIN {{scratch.product_bills}} b ON b.day_key = s.day_key
LEFT JOIN (SELECT DISTINCT usage_date, '{}' AS no_tags FROM {{scratch.usage_records}} WHERE custom_tags IS NOT NULL) t
  ON t.usage_date = b.billing_date
