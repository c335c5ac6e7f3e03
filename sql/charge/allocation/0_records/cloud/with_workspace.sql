-- The rows of cloud cost. A cloud's own export names no workspace, so a warehouse's is found through its usage.
SELECT
  CASE WHEN w.warehouse_id IS NULL THEN c.account_id ELSE w.account_id END AS account_id,
  CASE WHEN w.warehouse_id IS NULL THEN c.workspace_id ELSE w.workspace_id END AS workspace_id,
  {{each others}} c.{{name}} {{end}}
FROM ({{cloud_rows}}) AS c
LEFT JOIN (
  SELECT warehouse_id, coalesce(max(account_id), '(unknown)') AS account_id, max(workspace_id) AS workspace_id
  FROM {{scratch.warehouse_places}}
  GROUP BY warehouse_id
) AS w ON w.warehouse_id = c.warehouse_id AND c.account_id IS NULL AND c.workspace_id IS NULL
