-- DuckDB only. One row per warehouse-day whose statements are remembered, saying how its history differs from them.
SELECT
  CAST(billing_date AS STRING) AS billing_date, account_id, workspace_id, warehouse_id AS bill_id,
  bool_or(remembered IS NULL AND is_own OR @has_ended(delivered) AND NOT @has_ended(remembered)) AS gains,
  bool_or(delivered IS NULL AND is_own) AS loses,
  bool_or(coalesce(@fullness_in(delivered), -1) > coalesce(@fullness_in(remembered), -1)) AS is_fuller,
  bool_or(coalesce(@fullness_in(delivered), -1) < coalesce(@fullness_in(remembered), -1)) AS is_poorer
FROM (SELECT DISTINCT billing_date, account_id, workspace_id, warehouse_id FROM {{scratch.remembered_lists}})
LEFT JOIN {{scratch.changed_statements}} USING (billing_date, account_id, workspace_id, warehouse_id)
GROUP BY ALL
