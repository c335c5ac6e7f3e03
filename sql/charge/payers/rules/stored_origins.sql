-- In place of `origin_rows`: the stored origins of the batch's warehouse-days.
SELECT o.*, CAST(NULL AS BIGINT) AS task_duration_ms, d.warehouse_name
FROM {{table.cost_origin_day}} AS o
JOIN {{scratch.days}} d
  ON d.billing_date = o.billing_date AND d.account_id = o.account_id AND d.workspace_id = o.workspace_id AND d.warehouse_id = o.warehouse_id
