-- One row per warehouse-day that another tool has written.
SELECT DISTINCT CAST(billing_date AS STRING) AS billing_date, account_id, workspace_id, bill_id, true AS adopted
FROM {{charges}} AS c
WHERE is_adopted
