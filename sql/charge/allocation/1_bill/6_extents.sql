-- One row per day on which warehouses are billed, with the time that their usage covers and their longest auto-stop.
SELECT
  CAST(billing_date AS STRING) AS day, min(start_ms) AS since_ms, max(end_ms) AS until_ms,
  max(auto_stop_minutes) AS auto_stop_minutes, bool_or(auto_stop_basis = 'assumed') AS any_assumed,
  bool_or(auto_stop_minutes = 0) AS any_never_stops
FROM {{scratch.bills}}
WHERE NOT @is_product(bill_id)
GROUP BY billing_date
