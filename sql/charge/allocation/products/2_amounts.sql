-- One row per part of a product-day: a resource and an identity, or a shared cluster. Amounts are in billionths.
WITH named AS (
  SELECT
    *, @billions_in(quantity) AS billions,
    first_value(resource_name) OVER (
      PARTITION BY day_key, resource_type, resource_id ORDER BY coalesce(resource_name, '') = '', end_ms DESC, resource_name
    ) AS last_name
  FROM {{scratch.product_sums}}
),

used AS (
  SELECT
    day_key, resource_type, resource_id, is_shared, CASE WHEN NOT is_shared THEN user_name END AS user_name,
    max(user_name) AS creator, bool_or(is_nobodys) AS is_nobodys, nullif(max(last_name), '') AS resource_name,
    min(start_ms) AS start_ms, max(end_ms) AS end_ms,
    @in_billionths(sum(CASE WHEN is_dbu THEN quantity ELSE 0 END)) AS dbu,
    @in_billionths(sum(@priced(billions, rest, net_price))) AS cost
  FROM (SELECT *, @below_billions(quantity, billions) AS rest FROM named) AS in_parts
  GROUP BY day_key, resource_type, resource_id, is_shared, CASE WHEN NOT is_shared THEN user_name END
),

machines AS (
  SELECT b.day_key, c.resource_type, c.resource_id, @in_billionths(sum(c.cost)) AS cloud_cost
  FROM {{scratch.cloud_places}} c
  JOIN {{scratch.product_bills}} b
    ON b.billing_date = c.usage_date AND b.bill_id = c.bill_id AND b.currency_code = c.currency_code
    AND b.account_id = coalesce(c.account_id, '(unknown)') AND b.workspace_id = coalesce(c.workspace_id, '(unknown)')
  GROUP BY b.day_key, c.resource_type, c.resource_id
),

with_machines AS (
  SELECT *, greatest(coalesce(dbu, 0), 1) AS size FROM used FULL JOIN machines USING (day_key, resource_type, resource_id)
)

-- The machines of a resource follow its identities' DBUs.
SELECT
  day_key, resource_type, resource_id, user_name, creator, resource_name, start_ms, end_ms,
  coalesce(is_shared, false) AS is_shared, coalesce(is_nobodys, false) AS is_nobodys, coalesce(dbu, 0) AS dbu, cost,
  CASE WHEN cloud_cost IS NOT NULL THEN
    @scaled(cloud_cost, size, CAST(sum(size) OVER (PARTITION BY day_key, resource_type, resource_id) AS BIGINT))
  END AS cloud_cost
FROM with_machines
