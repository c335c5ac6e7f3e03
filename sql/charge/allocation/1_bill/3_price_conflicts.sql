-- The price periods that claim the earliest usage row matched by two different prices; none if all is well.
WITH first_conflict AS (
  SELECT sku_name, cloud, usage_unit, usage_start_time
  FROM {{scratch.usage}}
  WHERE price <> rival_price
  ORDER BY usage_start_time, sku_name, cloud
  LIMIT 1
)

SELECT DISTINCT
  c.sku_name, c.cloud, p.account_id,
  CAST(c.usage_start_time AS STRING) AS usage_start_time,
  CAST(p.price AS STRING) AS price,
  CAST(p.price_start_time AS STRING) AS price_start_time,
  CAST(p.price_end_time AS STRING) AS price_end_time
FROM first_conflict c
JOIN {{scratch.prices}} p ON p.sku_name = c.sku_name AND p.cloud = c.cloud
WHERE (p.fits_any_unit OR p.usage_unit = c.usage_unit) AND p.price_start_time <= c.usage_start_time
  AND (p.price_end_time IS NULL OR c.usage_start_time < p.price_end_time)
