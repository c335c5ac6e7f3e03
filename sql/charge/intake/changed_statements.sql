-- DuckDB only. One row per statement of each warehouse-day whose history is not the remembered one, with
-- its fingerprint on either side. A day of which nothing is remembered is left out.
WITH lists AS (
  SELECT *, true AS is_delivered FROM {{scratch.fingerprints}}
  SEMI JOIN {{scratch.remembered_lists}} USING (billing_date, account_id, workspace_id, warehouse_id)
  UNION ALL BY NAME
  SELECT *, false AS is_delivered FROM {{scratch.remembered_lists}}
),

differing AS (
  SELECT billing_date, account_id, workspace_id, warehouse_id
  FROM lists
  GROUP BY ALL
  HAVING sum(list_sum(fingerprints) * CASE WHEN is_delivered THEN 1 ELSE -1 END) <> 0
)

SELECT
  billing_date, account_id, workspace_id, warehouse_id,
  max(fingerprint) FILTER (is_delivered) AS delivered,
  max(fingerprint) FILTER (NOT is_delivered) AS remembered,
  arg_max(is_own, fingerprint) AS is_own
FROM (
  SELECT * EXCLUDE (fingerprints), explode(fingerprints) AS fingerprint
  FROM lists
  SEMI JOIN differing USING (billing_date, account_id, workspace_id, warehouse_id)
)
GROUP BY billing_date, account_id, workspace_id, warehouse_id, @identity_in(fingerprint)
