-- The touched part of alert_log, with the changed entries replaced.
SELECT kept.*
FROM {{table.alert_log}} AS kept
WHERE {{touched}} AND NOT EXISTS (
  SELECT 1
  FROM {{scratch.alert_entries}} AS entries
  WHERE entries.channel = kept.channel AND entries.alert_id = kept.alert_id
)
UNION ALL
SELECT * FROM {{scratch.alert_entries}}
