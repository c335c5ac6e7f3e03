-- One row per usage interval and clock hour that it touches, with what is known of busy minutes there.
-- Amounts are whole billionths from here on, so that sums do not depend on their order.
WITH intervals AS (
  SELECT
    b.day_key, b.warehouse_key, b.auto_stop_minutes, u.start_ms, u.end_ms,
    @in_billionths(sum(u.dbu)) AS nano_dbu,
    @in_billionths(coalesce(sum(u.cost), 0)) AS nano_cost
  FROM {{scratch.usage}} u
  JOIN {{scratch.batch_bills}} b USING (billing_date, account_id, workspace_id, bill_id)
  WHERE billing_date >= {{from}} AND billing_date <= {{to}}
  GROUP BY b.day_key, b.warehouse_key, b.auto_stop_minutes, u.start_ms, u.end_ms
),

hours AS (
  SELECT *, explode(sequence(@hour_of(start_ms), @hour_of(end_ms - 1))) AS hour_number, CAST(0 AS BIGINT) AS mask
  FROM intervals
  UNION ALL
  SELECT NULL, warehouse_key, NULL, NULL, NULL, NULL, NULL, hour_number, busy_mask FROM {{scratch.busy_hours}}
),

busy_history AS (
  SELECT
    *,
    max(mask) OVER (
      PARTITION BY warehouse_key ORDER BY hour_number RANGE BETWEEN CURRENT ROW AND CURRENT ROW
    ) AS busy_mask,
    max(CASE WHEN mask > 0 THEN hour_number * 60 + @last_minute_in(mask) END) OVER (
      PARTITION BY warehouse_key ORDER BY hour_number RANGE BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
    ) AS last_busy_minute
  FROM hours
)

SELECT
  day_key, warehouse_key, auto_stop_minutes, start_ms, end_ms, nano_dbu, nano_cost, hour_number,
  greatest(start_ms - hour_number * @HOUR_MS, 0) AS low_ms,
  least(end_ms - hour_number * @HOUR_MS, @HOUR_MS) AS high_ms,
  busy_mask, last_busy_minute
FROM busy_history
WHERE day_key IS NOT NULL
