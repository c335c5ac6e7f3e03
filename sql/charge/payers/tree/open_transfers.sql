-- One row per side of each transfer that stands on the statement of an open month.
SELECT
  CAST(entry_id AS STRING) AS entry_id,
  posted_month,
  organizational_entity_name AS level,
  organizational_entity_value AS value
FROM {{table.finance_entry}} AS entries
WHERE kind = 'transfer' AND withdrawn_at IS NULL
  AND posted_month NOT IN (SELECT month FROM {{table.month_close}} AS closes WHERE reopened_at IS NULL)
ORDER BY posted_month NULLS LAST, entry_id NULLS LAST, value NULLS LAST
