-- One row per record of the batch's product-days, with its price and the identity that it names.
-- A shared cluster's rows name its creator, who is not thereby its user.
WITH rates AS (
  SELECT DISTINCT billing_date, account_id, sku_name, cloud, usage_unit, usage_start_time, net_price
  FROM {{scratch.usage}}
  WHERE billing_date >= {{from}} AND billing_date <= {{to}} AND @is_product(bill_id)
)

SELECT
  b.day_key, u.identity_name, u.resource_name, u.custom_tags, u.data_object,
  -- A row that is remembered from the default scope has no resource.
  coalesce(u.resource_type, 'product') AS resource_type, coalesce(u.resource_id, @product_in(u.bill_id)) AS resource_id,
  u.bill_id = @bill_of('ALL_PURPOSE') AND u.resource_type = 'cluster' AS is_shared,
  unix_millis(u.usage_start_time) AS start_ms,
  greatest(unix_millis(u.usage_end_time), unix_millis(u.usage_start_time) + 1) AS end_ms,
  coalesce(u.usage_unit, 'DBU') = 'DBU' AS is_dbu, u.usage_quantity, r.net_price
FROM {{scratch.usage_records}} u
JOIN {{scratch.product_bills}} b
  ON b.billing_date = u.usage_date AND b.bill_id = u.bill_id
  AND b.account_id = coalesce(u.account_id, '(unknown)') AND b.workspace_id = coalesce(u.workspace_id, '(unknown)')
LEFT JOIN rates r
  ON r.billing_date = b.billing_date AND r.account_id = b.account_id AND r.sku_name = u.sku_name AND r.cloud = u.cloud
  AND r.usage_unit = coalesce(u.usage_unit, 'DBU') AND r.usage_start_time = u.usage_start_time
WHERE u.usage_date >= {{from}} AND u.usage_date <= {{to}}
