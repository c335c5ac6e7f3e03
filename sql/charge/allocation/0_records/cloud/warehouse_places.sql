-- One row per warehouse, with the account and workspace that most of its usage names.
SELECT warehouse_id, account_id, workspace_id
FROM (
  SELECT
    warehouse_id, account_id, workspace_id,
    row_number() OVER (PARTITION BY warehouse_id ORDER BY count(*) DESC, workspace_id NULLS LAST, account_id NULLS LAST) AS place
  FROM {{usage}} AS source_rows
  WHERE usage_date >= {{from}} AND usage_date <= {{to}} AND warehouse_id <> ''
  GROUP BY warehouse_id, account_id, workspace_id
) AS counted
WHERE place = 1
