-- The rows of charges.sql on bills that no run has split by workload: those of earlier releases, and of other tools.
SELECT * FROM ({{charges}}) AS c
WHERE {{in_days}} AND NOT EXISTS (
  SELECT 1 FROM (
    SELECT DISTINCT billing_date, account_id, workspace_id, warehouse_id, product FROM {{table.workload_day}} AS w WHERE {{in_days}}
  ) AS s
  WHERE s.billing_date = c.billing_date AND s.account_id = c.account_id AND s.workspace_id = c.workspace_id
    AND s.product = c.product AND s.warehouse_id IS NOT DISTINCT FROM c.warehouse_id
)
