-- One row per row of cost_agg_day and bill line, one per row of cost_resource_day, and one more for each cloud cost.
-- The lesser lines of a day are split among its users in proportion to their charges, in units of 1e-8 and
-- rounded cumulatively. The main line takes the rest of each charge, and with it the rounding of the bill.
-- So the rows add up exactly both by user and by line.
-- A row that several entities pay is then divided among them.
-- DBUs and cost are rounded apart, so the quantity that is priced is worked back from the cost.
WITH costs AS (
  SELECT
    billing_date, cloud, user_name, currency_code, method,
    CAST(account_id AS STRING) AS account_id,
    CAST(workspace_id AS STRING) AS workspace_id,
    CAST(warehouse_id AS STRING) AS warehouse_id,
    CAST(user_id AS STRING) AS user_id,
    'SQL' AS product, 'warehouse' AS resource_type, CAST(warehouse_id AS STRING) AS resource_id,
    CAST(NULL AS STRING) AS resource_name,
    CASE WHEN user_name = '(unattributed)' THEN 'none' ELSE 'measured' END AS basis,
    CAST(dbu AS DECIMAL(28,2)) AS dbu,
    CAST(dbu_cost AS DECIMAL(28,2)) AS dbu_cost,
    CAST(cloud_cost AS DECIMAL(28,2)) AS cloud_cost,
    CAST(dbu_contribution_percent AS DECIMAL(17,14)) AS share_percent
  FROM {{table.cost_agg_day}}
  WHERE billing_date BETWEEN {{from}} AND {{to}}
),

priced_lines AS (
  SELECT
    *,
    {{net_price}} AS net_price,
    row_number() OVER (
      PARTITION BY billing_date, account_id, workspace_id, warehouse_id
      ORDER BY abs(dbu_cost) DESC NULLS LAST, abs(dbu) DESC NULLS LAST, sku_name NULLS LAST, price NULLS LAST,
        list_price NULLS LAST, discount_percent NULLS LAST
    ) AS line_place
  FROM {{table.bill_line}}
  WHERE billing_date BETWEEN {{from}} AND {{to}}
),

lines AS (
  SELECT
    billing_date, account_id, workspace_id, warehouse_id, sku_name, net_price, line_place,
    count(*) OVER (PARTITION BY billing_date, account_id, workspace_id, warehouse_id) AS line_count,
    CAST(coalesce(list_price, price) AS DECIMAL(19,12)) AS list_price,
    CAST(CAST(dbu AS DECIMAL(19,8)) * 100000000 AS DECIMAL(19,0)) AS dbu_units,
    CAST(CAST(dbu_cost AS DECIMAL(19,8)) * 100000000 AS DECIMAL(19,0)) AS cost_units
  FROM priced_lines
  WHERE line_place = 1 OR dbu <> 0 OR dbu_cost <> 0
),

-- Most days have one line, which takes each charge whole.
on_main_line AS (
  SELECT costs.*, lines.sku_name, lines.list_price, lines.net_price, lines.line_place, lines.line_count
  FROM costs
  LEFT JOIN (SELECT * FROM lines WHERE line_place = 1) AS lines
    ON lines.billing_date = costs.billing_date AND lines.account_id = costs.account_id
    AND lines.workspace_id = costs.workspace_id AND lines.warehouse_id = costs.warehouse_id
),

-- Lines that cancel out leave no charge to go by, so the shares stand in.
weighted AS (
  SELECT
    *,
    CAST(
      CASE WHEN sum(abs(dbu)) OVER whole_day > 0 THEN abs(dbu) * 100 ELSE share_percent * 100000000000000 END AS BIGINT
    ) AS dbu_weight,
    CAST(
      CASE WHEN sum(abs(dbu_cost)) OVER whole_day > 0 THEN abs(dbu_cost) * 100 ELSE share_percent * 100000000000000 END
      AS BIGINT
    ) AS cost_weight,
    row_number() OVER (
      PARTITION BY billing_date, account_id, workspace_id, warehouse_id ORDER BY user_name NULLS FIRST
    ) AS user_place
  FROM costs
  WHERE EXISTS (
    SELECT 1 FROM lines
    WHERE lines.line_count > 1 AND lines.billing_date = costs.billing_date AND lines.account_id = costs.account_id
      AND lines.workspace_id = costs.workspace_id AND lines.warehouse_id = costs.warehouse_id
  )
  WINDOW whole_day AS (PARTITION BY billing_date, account_id, workspace_id, warehouse_id)
),

users AS (
  SELECT
    *,
    CAST(sum(dbu_weight) OVER so_far AS BIGINT) AS dbu_weight_so_far,
    CAST(sum(cost_weight) OVER so_far AS BIGINT) AS cost_weight_so_far,
    nullif(CAST(sum(dbu_weight) OVER whole_day AS BIGINT), 0) AS dbu_weight_in_all,
    nullif(CAST(sum(cost_weight) OVER whole_day AS BIGINT), 0) AS cost_weight_in_all
  FROM weighted
  WINDOW
    whole_day AS (PARTITION BY billing_date, account_id, workspace_id, warehouse_id),
    so_far AS (
      PARTITION BY billing_date, account_id, workspace_id, warehouse_id
      ORDER BY user_place NULLS FIRST ROWS UNBOUNDED PRECEDING
    )
),

unit_parts AS (
  SELECT
    users.*, lines.sku_name, lines.list_price, lines.net_price, lines.line_place,
    @running_part(dbu_units, dbu_weight, dbu_weight_so_far, dbu_weight_in_all) AS dbu_part_units,
    @running_part(cost_units, cost_weight, cost_weight_so_far, cost_weight_in_all) AS cost_part_units
  FROM users
  JOIN lines
    ON lines.billing_date = users.billing_date AND lines.account_id = users.account_id
    AND lines.workspace_id = users.workspace_id AND lines.warehouse_id = users.warehouse_id
),

parts AS (
  SELECT
    *,
    CAST(CASE WHEN line_place > 1 THEN coalesce(dbu_part_units, 0) ELSE 0 END * 0.00000001 AS DECIMAL(28,8)) AS dbu_part,
    CAST(CASE WHEN line_place > 1 THEN coalesce(cost_part_units, 0) ELSE 0 END * 0.00000001 AS DECIMAL(28,8)) AS cost_part
  FROM unit_parts
),

shared_out AS (
  SELECT
    *,
    CASE WHEN line_place > 1 THEN dbu_part ELSE dbu - CAST(sum(dbu_part) OVER charge AS DECIMAL(28,8)) END AS quantity,
    CASE
      WHEN line_place > 1 THEN cost_part
      ELSE coalesce(dbu_cost, 0) - CAST(sum(cost_part) OVER charge AS DECIMAL(28,8))
    END AS cost
  FROM parts
  WINDOW charge AS (PARTITION BY billing_date, account_id, workspace_id, warehouse_id, user_place)
),

settled AS (
  SELECT {{charge}}, dbu, dbu_cost, sku_name, list_price, net_price, line_place, quantity, cost FROM shared_out
  UNION ALL
  SELECT {{charge}}, dbu, dbu_cost, sku_name, list_price, net_price, line_place, dbu, coalesce(dbu_cost, 0)
  FROM on_main_line
  WHERE coalesce(line_count, 1) = 1
),

products AS (
  {{products}}
),

-- A day with cloud cost alone has no row of usage.
whole_charges AS (
  SELECT
    {{charge}},
    CASE WHEN dbu_cost IS NULL OR (line_place > 0 AND net_price IS NULL) THEN 'unpriced_dbu' ELSE 'dbu' END AS cost_kind,
    sku_name, list_price, net_price, 'DBU' AS unit, quantity, cost, net_price AS paid_price, list_price AS listed_price
  FROM settled
  WHERE line_place > 0 OR dbu <> 0 OR dbu_cost <> 0
  UNION ALL
  SELECT
    {{charge}},
    CASE WHEN dbu_cost IS NULL THEN 'unpriced_dbu' ELSE 'dbu' END,
    sku_name, list_price, net_price, unit, CASE WHEN unit = 'DBU' THEN dbu END, coalesce(dbu_cost, 0), paid_price, listed_price
  FROM products
  WHERE dbu <> 0 OR dbu_cost <> 0 OR (is_billed AND cloud_cost IS NULL)
  UNION ALL
  SELECT {{charge}}, 'cloud', NULL, NULL, NULL, NULL, NULL, cloud_cost, NULL, NULL
  FROM (SELECT {{charge}}, cloud_cost FROM costs UNION ALL SELECT {{charge}}, cloud_cost FROM products) AS machines
  WHERE cloud_cost IS NOT NULL
),

paid_charges AS (
  {{paid_charges}}
),

in_units AS (
  SELECT
    *,
    CASE WHEN paid_price <> 0 THEN @without_point(CAST(cost AS DECIMAL(19,8))) END AS charge_units,
    CASE WHEN paid_price <> 0 THEN @without_point(CAST(paid_price AS DECIMAL(19,12))) END AS net_units,
    @without_point(CAST(nullif(listed_price, paid_price) AS DECIMAL(19,12))) AS list_units
  FROM paid_charges
),

dividends AS (
  SELECT
    *,
    CAST(charge_units * 1000000000000 AS DECIMAL(38,0)) AS for_quantity,
    CAST(charge_units * list_units AS DECIMAL(38,0)) AS for_list_cost
  FROM in_units
),

-- The engines divide decimals differently, so whole numbers are divided: to 8 places, and what is left to 4 more.
-- Both are NULL without a price, and the second also where the list price is the one paid.
worked_back AS (
  SELECT
    *,
    CAST(div(for_quantity, net_units) AS DECIMAL(19,0)) * 0.00000001
      + CAST(div(CAST(for_quantity % net_units AS DECIMAL(19,0)) * 10000, net_units) AS DECIMAL(19,0)) * 0.000000000001
      AS cost_over_price,
    CAST(div(for_list_cost, net_units) AS DECIMAL(19,0)) * 0.00000001
      + CAST(div(CAST(for_list_cost % net_units AS DECIMAL(19,0)) * 10000, net_units) AS DECIMAL(19,0)) * 0.000000000001
      AS cost_at_list_price
  FROM dividends
),

charges AS (
  SELECT
    {{charge}}, cost_kind, sku_name, list_price, net_price, unit, cost, payers,
    -- Only DBUs are stored by resource, so a quantity in another unit is the one that the cost pays for.
    coalesce(quantity, CASE WHEN net_price <> 0 THEN CAST(cost_over_price AS DECIMAL(28,8)) END) AS quantity,
    CASE
      WHEN net_price = 0 THEN CAST(CAST(coalesce(quantity, 0) AS DECIMAL(18,8)) * list_price AS DECIMAL(28,12))
      ELSE coalesce(CAST(cost_at_list_price AS DECIMAL(28,12)), CAST(cost AS DECIMAL(28,12)))
    END AS list_cost,
    CASE WHEN net_price <> 0 THEN CAST(cost_over_price AS DECIMAL(28,12)) ELSE CAST(quantity AS DECIMAL(28,12)) END
      AS pricing_quantity
  FROM worked_back
)

SELECT charges.*, coalesce(charges.resource_name, days.warehouse_name) AS shown_resource, shown.display_name
FROM charges
LEFT JOIN {{table.user_display_name}} AS shown ON shown.user_name = lower(charges.user_name)
LEFT JOIN {{table.warehouse_day}} AS days
  ON days.billing_date = charges.billing_date AND days.account_id = charges.account_id
  AND days.workspace_id = charges.workspace_id
  AND days.warehouse_id = CASE WHEN charges.resource_type = 'warehouse' THEN charges.resource_id END
