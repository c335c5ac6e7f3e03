-- What a table holds for the days of a batch once it is published, new rows and kept ones together.
SELECT n.* FROM {{fresh}} n
WHERE NOT EXISTS (
  SELECT 1 FROM {{scratch.kept}} k
  WHERE k.billing_date = n.billing_date AND k.account_id = n.account_id
    AND k.workspace_id = n.workspace_id AND k.bill_id = {{bill_id}}
)
UNION ALL
SELECT s.* FROM {{stored}} s
JOIN {{scratch.kept}} k
  ON k.billing_date = s.billing_date AND k.account_id = coalesce(s.account_id, '(unknown)')
  AND k.workspace_id = coalesce(s.workspace_id, '(unknown)') AND k.bill_id = {{bill_id}}
