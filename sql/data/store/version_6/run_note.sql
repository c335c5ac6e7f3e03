-- Version 5 had a kind for each thing that a bill can wait for, and kept money in quantity.
SELECT DISTINCT
  CASE WHEN kind = 'covered' THEN 'whole' WHEN awaited IS NOT NULL THEN 'waiting' ELSE kind END AS kind,
  first_day, last_day, account_id, workspace_id, resource_id,
  CASE WHEN awaited IS NULL AND kind <> 'other_currency' THEN quantity END AS quantity,
  CASE WHEN kind <> 'covered' THEN coalesce(awaited, detail) END AS detail,
  coalesce(amount, CASE WHEN kind IN ('new_bill', 'other_currency') THEN quantity END) AS amount
FROM (
  SELECT
    *,
    CASE kind
      WHEN 'new_bill' THEN 'bill' WHEN 'moved_bill' THEN 'bill' WHEN 'kept_bill' THEN 'piece'
      WHEN 'new_history' THEN 'history' WHEN 'new_detail' THEN 'detail'
    END AS awaited
  FROM {{table.run_note}} AS n
) AS notes
WHERE kind <> 'worked' AND (kind <> 'covered' OR detail = 'account')
