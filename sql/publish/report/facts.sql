-- One row per series that the report embeds. Its days come as one text, since a driver takes far longer over
-- a million rows than over a few thousand long ones. Each day is its number and its amounts in cents, parted by
-- slashes. A cost stands in the view once under each entity name, and here once, with a column for each name.
-- Only a cost that may have several payers stays in parts, each with NULL under the other names.
WITH divided AS (
  {{divided}}
),

marked AS (
  SELECT
    costs.*,
    CASE WHEN divided_user IS NOT NULL THEN organizational_entity_name END AS part_name,
    CASE WHEN divided_user IS NOT NULL THEN organizational_entity_value END AS part_value,
    divided_user IS NOT NULL OR organizational_entity_name = {{first_entity_name}} AS counted,
    unpriced.billing_date IS NOT NULL OR unpriced_products.billing_date IS NOT NULL OR {{lacks_price}} AS lacks_price
  FROM {{costs}} AS costs
  LEFT JOIN divided
    ON divided_user = costs.user_name AND divided_day = costs.billing_date
    AND divided_resource = coalesce(costs.resource_id, '')
  LEFT JOIN (SELECT DISTINCT billing_date, warehouse_id FROM {{table.warehouse_day}} WHERE unpriced_dbu <> 0) AS unpriced
    ON unpriced.billing_date = costs.billing_date AND unpriced.warehouse_id = costs.warehouse_id
  LEFT JOIN (
    SELECT DISTINCT billing_date, workspace_id, product FROM {{table.product_day}} WHERE unpriced_quantity <> 0
  ) AS unpriced_products
    ON unpriced_products.billing_date = costs.billing_date AND unpriced_products.workspace_id = costs.workspace_id
    AND unpriced_products.product = CASE WHEN costs.warehouse_id IS NULL THEN costs.product END
  WHERE costs.billing_date BETWEEN {{from}} AND {{to}} AND {{in_scope}}
),

days AS (
  SELECT
    {{keys}},
    {{entities}},
    concat_ws(
      '/',
      CAST(unix_date(billing_date) - unix_date({{day_zero}}) AS STRING),
      {{amounts}},
      coalesce(max(CASE WHEN lacks_price THEN '1' END), '')
    ) AS day_text
  FROM marked
  GROUP BY {{keys}}, billing_date, part_name, part_value
)

SELECT {{series}}, CAST(array_agg(day_text) AS STRING) AS days
FROM days
GROUP BY {{series}}
