-- One row per workspace and day, with what its all-purpose DBUs cost before discounts, and would cost as jobs compute.
SELECT
  u.billing_date, u.account_id, u.workspace_id,
  @in_billionths(sum(CAST(u.dbu AS DECIMAL(19,6)) * CAST(u.price AS DECIMAL(18,9)))) AS as_billed,
  @in_billionths(sum(CAST(u.dbu AS DECIMAL(19,6)) * CAST(j.price AS DECIMAL(18,9)))) AS as_jobs
FROM {{scratch.usage}} u
JOIN (SELECT DISTINCT account_id, sku_name, cloud, usage_unit, usage_start_time, price FROM ({{jobs_usage}}) AS priced) j
  ON j.account_id = u.account_id AND j.sku_name = replace(u.sku_name, 'ALL_PURPOSE', 'JOBS') AND j.cloud = u.cloud
  AND j.usage_unit = u.usage_unit AND j.usage_start_time = u.usage_start_time
WHERE u.bill_id = @bill_of('ALL_PURPOSE') AND u.billing_date BETWEEN {{from}} AND {{to}}
  AND j.sku_name <> u.sku_name AND u.price > 0 AND j.price IS NOT NULL
GROUP BY u.billing_date, u.account_id, u.workspace_id
