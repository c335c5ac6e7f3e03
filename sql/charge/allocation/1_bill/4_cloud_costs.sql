-- One row per bill, day and currency.
SELECT
  usage_date AS billing_date,
  coalesce(account_id, '(unknown)') AS account_id,
  coalesce(workspace_id, '(unknown)') AS workspace_id,
  bill_id, currency_code,
  max(cloud) AS cloud,
  sum(cost) AS cost
FROM {{cloud_on_bills}} AS placed
WHERE usage_date >= {{from}} AND usage_date <= {{to}}
GROUP BY usage_date, account_id, workspace_id, bill_id, currency_code
