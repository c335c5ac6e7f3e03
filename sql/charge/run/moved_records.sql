-- One row per bill and day that records have left for another bill, since their product is known. A remembered
-- record has surely been on it; one that only names the warehouse was, if the day was stored for warehouses alone.
WITH on_two_bills AS (
  SELECT record_id, bill_id FROM {{scratch.usage_records}}
  WHERE {{has_repeats}} AND record_id IN (
    SELECT record_id FROM {{scratch.usage_rows}} GROUP BY record_id HAVING min(bill_id) <> max(bill_id)
  )
),

moved AS (
  SELECT usage_date, account_id, workspace_id, warehouse_id, false AS is_remembered
  FROM {{scratch.usage_records}}
  WHERE warehouse_id <> '' AND bill_id <> warehouse_id AND coalesce(usage_unit, 'DBU') = 'DBU'
  UNION ALL
  SELECT r.usage_date, r.account_id, r.workspace_id, r.bill_id, true
  FROM {{remembered_usage}} AS r
  WHERE r.usage_date >= {{from}} AND r.usage_date <= {{to}} AND r.record_id IN (SELECT record_id FROM on_two_bills)
    AND NOT EXISTS (SELECT 1 FROM on_two_bills t WHERE t.record_id = r.record_id AND t.bill_id = r.bill_id)
)

SELECT
  CAST(usage_date AS STRING) AS billing_date,
  coalesce(account_id, '(unknown)') AS account_id, coalesce(workspace_id, '(unknown)') AS workspace_id, warehouse_id AS bill_id,
  count(CASE WHEN is_remembered THEN 1 END) AS remembered_count,
  count(CASE WHEN NOT is_remembered THEN 1 END) AS named_count
FROM moved
GROUP BY usage_date, account_id, workspace_id, warehouse_id
