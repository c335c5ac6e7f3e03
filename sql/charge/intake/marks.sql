-- Rows of a source as the tally takes them. Each belongs to the day of last_ms, and bears on those within reach of it.
SELECT
  {{source}} AS source, {{reading}} AS reading, account_id, workspace_id, {{bill_id}} AS bill_id, @day_of(({{last_ms}})) AS own_day,
  greatest(@day_of(({{first_ms}}) - {{reach_ms}}), unix_date({{from}})) AS first_day,
  least(@day_of(({{last_ms}}) + {{reach_ms}}), unix_date({{to}})) AS last_day,
  {{row_count}} AS row_count, {{digest}} AS digest, {{work_ms}} AS work_ms, {{ingested}} AS ingested
FROM ({{rows}}) AS marked
