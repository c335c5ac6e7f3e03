-- One row per bill, usage interval and SKU, net of corrections, with its price and cost. dbu is in usage_unit.
-- A price period does not hold its own end, so no row matches two prices at a boundary.
WITH net_usage AS (
  SELECT
    usage_date AS billing_date,
    coalesce(account_id, '(unknown)') AS account_id,
    coalesce(workspace_id, '(unknown)') AS workspace_id,
    bill_id, sku_name, cloud, coalesce(usage_unit, 'DBU') AS usage_unit, usage_start_time, usage_end_time,
    CAST(sum(usage_quantity) AS DECIMAL(36,18)) AS dbu,
    count(*) AS row_count
  FROM {{scratch.usage_records}}
  WHERE usage_date >= {{from}} AND usage_date <= {{to}} AND @is_billed
  GROUP BY
    usage_date, account_id, workspace_id, bill_id, sku_name, cloud, coalesce(usage_unit, 'DBU'), usage_start_time, usage_end_time
),

-- In any currency: an account whose prices are in another must not borrow those of its neighbour.
known_accounts AS (
  SELECT DISTINCT account_id FROM {{prices}} AS source_rows WHERE price_start_time < {{until}}
),

price_points AS (
  SELECT DISTINCT u.account_id, u.sku_name, u.cloud, u.usage_unit, u.usage_start_time, k.account_id IS NOT NULL AS known
  FROM net_usage u
  LEFT JOIN known_accounts k ON k.account_id = u.account_id
),

matched_prices AS (
  SELECT
    t.account_id, t.sku_name, t.cloud, t.usage_unit, t.usage_start_time,
    max(p.list_price) AS list_price, min(p.price) AS price, max(p.price) AS rival_price
  FROM price_points t
  JOIN {{scratch.prices}} p ON p.sku_name = t.sku_name AND p.cloud = t.cloud
  WHERE p.price_start_time <= t.usage_start_time
    AND (p.price_end_time IS NULL OR t.usage_start_time < p.price_end_time)
    AND (p.fits_any_unit OR p.usage_unit = t.usage_unit)
    AND (NOT t.known OR p.account_id = t.account_id)
  GROUP BY t.account_id, t.sku_name, t.cloud, t.usage_unit, t.usage_start_time
),

-- Usage that is free by design has no price row.
discounted AS (
  SELECT
    u.*, p.rival_price,
    coalesce(p.list_price, u.free_price) AS list_price, coalesce(p.price, u.free_price) AS price,
    CAST({{discount_percent}} AS DECIMAL(9,6)) AS discount_percent
  FROM (
    SELECT *, CASE WHEN @is_product(bill_id) AND instr(upper(sku_name), 'FREE_USAGE') > 0 THEN 0 END AS free_price
    FROM net_usage
  ) u
  LEFT JOIN matched_prices p
    ON p.account_id = u.account_id AND p.sku_name = u.sku_name AND p.cloud = u.cloud
    AND p.usage_unit = u.usage_unit AND p.usage_start_time = u.usage_start_time
),

factors AS (
  SELECT *, @billions_in(dbu) AS billions, @discounted(price, discount_percent) AS net_price
  FROM discounted
)

SELECT
  billing_date, account_id, workspace_id, bill_id, sku_name, cloud, usage_unit, usage_start_time,
  unix_millis(usage_start_time) AS start_ms,
  greatest(unix_millis(usage_end_time), unix_millis(usage_start_time) + 1) AS end_ms,
  row_count, dbu, list_price, price, rival_price, discount_percent, net_price,
  CASE WHEN @is_too_large(CAST(dbu AS DOUBLE) * net_price) THEN @refuse_bill(billing_date, bill_id)
    ELSE @priced(billions, rest, net_price) END AS cost
FROM (SELECT *, @below_billions(dbu, billions) AS rest FROM factors) AS in_parts
