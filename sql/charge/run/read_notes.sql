SELECT
  kind, CAST(first_day AS STRING) AS first_day, CAST(last_day AS STRING) AS last_day,
  account_id, workspace_id, resource_id, CAST(quantity AS STRING) AS quantity, detail, CAST(amount AS STRING) AS amount
FROM {{table.run_note}} AS n
