-- In place of `usage_records`: those of all-purpose compute, under the SKUs of jobs compute.
SELECT
  usage_date, account_id, workspace_id, bill_id, replace(sku_name, 'ALL_PURPOSE', 'JOBS') AS sku_name, cloud, usage_unit,
  usage_start_time, usage_end_time, usage_quantity
FROM {{scratch.usage_records}}
WHERE bill_id = @bill_of('ALL_PURPOSE') AND instr(sku_name, 'ALL_PURPOSE') > 0
