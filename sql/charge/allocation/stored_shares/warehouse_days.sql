-- In place of `days`, for warehouse-days whose bill has changed since their history went: the new bill,
-- with the stored counts, and the stored part of it idle.
WITH idle_rows AS (
  SELECT * FROM {{table.cost_agg_day}} AS c
  WHERE billing_date >= {{from}} AND billing_date <= {{to}} AND user_name = '(idle)'
),

joined AS (
  SELECT
    b.*, w.auto_stop_minutes AS stored_auto_stop, w.auto_stop_basis AS stored_auto_stop_basis,
    w.warehouse_name AS stored_name, w.statement_count, w.last_statement_time, w.event_count, w.busy_minutes,
    w.busy_minutes_before, w.idle_basis,
    @in_hundredths(w.dbu) AS stored_dbu, @in_hundredths(w.idle_dbu) AS stored_idle_dbu,
    @in_hundredths(w.dbu_cost) AS stored_cost, @in_hundredths(w.idle_cost) AS stored_idle_cost,
    CAST(coalesce(i.dbu_contribution_percent, 0) * 10000000000000000 AS BIGINT) AS idle_share
  FROM {{scratch.batch_bills}} b
  JOIN {{scratch.reshared}} USING (billing_date, account_id, workspace_id, bill_id)
  JOIN {{table.warehouse_day}} w USING (billing_date, account_id, workspace_id, warehouse_id)
  LEFT JOIN idle_rows i USING (billing_date, account_id, workspace_id, warehouse_id)
)

SELECT
  day_key, billing_date, account_id, workspace_id, warehouse_id, coalesce(warehouse_name, stored_name) AS warehouse_name,
  cloud, dbu, dbu_cost, cloud_cost, currency_code, unpriced_dbu, exact_dbu, usage_row_count, priced_row_count,
  last_usage_ms, statement_count, last_statement_time, event_count, busy_minutes, busy_minutes_before, idle_basis,
  'stored' AS shares_from, stored_auto_stop AS auto_stop_minutes, stored_auto_stop_basis AS auto_stop_basis,
  CAST(@rounded_part(@in_hundredths(dbu), stored_idle_dbu, stored_dbu) * 0.01 AS DECIMAL(18,2)) AS idle_dbu,
  CAST(CASE
    WHEN stored_cost <> 0 THEN @rounded_part(@in_hundredths(dbu_cost), stored_idle_cost, stored_cost)
    ELSE @rounded_part(@in_hundredths(dbu_cost), stored_idle_dbu, stored_dbu)
  END * 0.01 AS DECIMAL(18,2)) AS idle_cost,
  idle_share,
  stored_dbu = @in_hundredths(dbu) AND stored_cost = @in_hundredths(dbu_cost) AS has_stored_amounts
FROM joined
