-- Part of focus.sql: its rows, each divided among those who pay it. They share its ratio too.
SELECT
  {{charge_but_share}},
  CASE
    WHEN weight < weight_in_all THEN CAST(
      @as_percent(CAST(@running_part(@without_point(share_percent), weight, weight_so_far, weight_in_all) AS DECIMAL(19,0)))
      AS DECIMAL(17,14)
    )
    ELSE share_percent
  END AS share_percent,
  cost_kind, sku_name, list_price, net_price, unit, quantity_part AS quantity, cost_part AS cost, paid_price, listed_price,
  piece_payers AS payers
FROM ({{divided}}) AS divided
