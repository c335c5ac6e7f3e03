-- One row: the last of some days with usage, and with history.
SELECT usage, history
FROM (
  SELECT CAST(max(usage_date) AS STRING) AS usage FROM {{usage}} AS source_rows
  WHERE usage_date >= {{from}} AND usage_date <= {{to}}
) AS billed
CROSS JOIN (
  SELECT CAST(CAST(timestamp_millis(unix_millis(max(end_time))) AS DATE) AS STRING) AS history
  FROM {{history}} AS source_rows
  WHERE end_time >= {{since}} AND end_time < {{until}}
) AS ran
