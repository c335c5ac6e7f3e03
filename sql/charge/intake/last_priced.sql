-- One row: the last day on which a price begins or ends.
SELECT @day_as_text(@day_of(unix_millis(max(CASE WHEN price_end_time < {{until}} THEN price_end_time ELSE price_start_time END)))) AS day
FROM {{prices}} AS source_rows
WHERE price_start_time < {{until}}
