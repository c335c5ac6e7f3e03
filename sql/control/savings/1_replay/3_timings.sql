-- One row per statement, all integers. No later step reads history.
SELECT a.warehouse_key, a.day_key, a.person_key, a.origin_key, w.start_ms, w.end_ms
FROM {{scratch.work}} w
JOIN {{scratch.senders}} a ON a.sender_key = w.sender_key
