-- In place of `usage`: one row per such cluster, usage interval and price.
WITH intervals AS (
  SELECT
    day_key, resource_id, start_ms, end_ms, is_dbu, net_price, CAST(sum(usage_quantity) AS DECIMAL(28,18)) AS quantity
  FROM {{scratch.product_records}}
  WHERE is_shared AND is_dbu AND resource_id IN (SELECT warehouse_id FROM {{scratch.commands}})
  GROUP BY day_key, resource_id, start_ms, end_ms, is_dbu, net_price
)

SELECT
  b.billing_date, b.account_id, b.workspace_id, i.resource_id AS bill_id, i.start_ms, i.end_ms,
  i.quantity AS dbu, @priced(CAST(0 AS DECIMAL(9,0)), i.quantity, i.net_price) AS cost
FROM intervals i
JOIN {{scratch.product_bills}} b ON b.day_key = i.day_key
