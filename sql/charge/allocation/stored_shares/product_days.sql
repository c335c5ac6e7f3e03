-- In place of new_product_day: the new bill, with the stored counts.
SELECT
  billing_date, account_id, workspace_id, product, n.cloud, n.dbu, n.dbu_cost, n.cloud_cost, n.currency_code,
  n.unpriced_quantity, n.exact_quantity, n.usage_row_count, n.priced_row_count, n.last_usage_time,
  greatest(n.command_count, s.command_count) AS command_count,
  greatest(n.busy_minutes, s.busy_minutes) AS busy_minutes,
  greatest(n.described_count, s.described_count) AS described_count,
  'stored' AS shares_from, n.settings
FROM ({{measured}}) AS n
LEFT JOIN {{table.product_day}} AS s USING (billing_date, account_id, workspace_id, product)
