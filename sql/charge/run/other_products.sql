-- One note per day and product whose usage is on a warehouse's bill only because it names the warehouse that called it.
WITH called AS (
  SELECT
    usage_date, coalesce(account_id, '(unknown)') AS account_id, @product AS product, sku_name, cloud, usage_start_time,
    CAST(sum(usage_quantity) AS DECIMAL(36,18)) AS quantity
  FROM {{scratch.usage_records}}
  WHERE usage_date >= {{from}} AND usage_date <= {{to}} AND @is_called_by_warehouse
  GROUP BY 1, 2, 3, 4, 5, 6
),

priced AS (
  SELECT c.usage_date, c.product, c.quantity, r.net_price, @billions_in(c.quantity) AS billions
  FROM called c
  LEFT JOIN (
    SELECT DISTINCT billing_date, account_id, sku_name, cloud, usage_start_time, net_price
    FROM {{scratch.usage}} WHERE usage_unit = 'DBU' AND NOT @is_product(bill_id)
  ) r
    ON r.billing_date = c.usage_date AND r.account_id = c.account_id AND r.sku_name = c.sku_name AND r.cloud = c.cloud
    AND r.usage_start_time = c.usage_start_time
)

SELECT
  'other_product' AS kind, CAST(usage_date AS STRING) AS first_day, CAST(usage_date AS STRING) AS last_day,
  CAST(NULL AS STRING) AS account_id, CAST(NULL AS STRING) AS workspace_id, CAST(NULL AS STRING) AS resource_id,
  CAST(CAST(sum(quantity) AS DECIMAL(38,6)) AS STRING) AS quantity, product AS detail,
  CAST(CAST(sum(@priced(billions, rest, net_price)) AS DECIMAL(38,6)) AS STRING) AS amount
FROM (SELECT *, @below_billions(quantity, billions) AS rest FROM priced) AS in_parts
GROUP BY usage_date, product
HAVING sum(quantity) <> 0
