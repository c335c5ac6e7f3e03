-- One row per day and job run with tasks on all-purpose clusters. Its cost is their busy cost, by its share of the time
-- worked there, and at most what its job is charged. The premium is what the same DBUs cost less as jobs compute.
WITH times AS (
  SELECT
    d.billing_date, d.account_id, d.workspace_id, w.warehouse_id, w.job_id, w.job_run_id,
    CAST(sum(least(unix_millis(w.end_time), d.day_ms + @DAY_MS) - greatest(unix_millis(w.start_time), d.day_ms)) AS BIGINT) AS ms
  FROM {{scratch.commands}} w
  JOIN {{scratch.cluster_bills}} d ON d.bill_id = w.warehouse_id AND d.account_id = w.account_id AND d.workspace_id = w.workspace_id
  WHERE unix_millis(w.start_time) < d.day_ms + @DAY_MS AND unix_millis(w.end_time) > d.day_ms
  GROUP BY d.billing_date, d.account_id, d.workspace_id, w.warehouse_id, w.job_id, w.job_run_id
),

shares AS (
  SELECT
    *,
    CAST(sum(ms) OVER (PARTITION BY billing_date, account_id, workspace_id, warehouse_id) AS BIGINT) AS all_ms,
    CAST(sum(ms) OVER (PARTITION BY billing_date, account_id, workspace_id, warehouse_id, job_id) AS BIGINT) AS job_ms
  FROM times
),

-- Taken as a part of the stored cost, since the day may have been charged under other discounts than today's.
charges AS (
  SELECT
    billing_date, account_id, workspace_id, warehouse_id, CASE WHEN origin_type = 'job' THEN origin_id END AS job_id,
    @in_hundredths(sum(coalesce(dbu_cost, dbu))) AS part,
    @in_hundredths(sum(sum(coalesce(dbu_cost, dbu))) OVER (PARTITION BY billing_date, account_id, workspace_id, warehouse_id)) AS whole
  FROM ({{origins}}) AS origins
  GROUP BY billing_date, account_id, workspace_id, warehouse_id, CASE WHEN origin_type = 'job' THEN origin_id END
),

run_costs AS (
  SELECT
    billing_date, account_id, workspace_id, job_id, job_run_id,
    CAST(sum(least(
      @scaled(busy_cents * 10000, ms, all_ms),
      @scaled(@scaled(dbu_cents * 10000, coalesce(part, 0), coalesce(nullif(whole, 0), 1)), ms, job_ms)
    )) AS BIGINT) AS millionths
  FROM shares
  JOIN (SELECT *, resource_id AS warehouse_id FROM {{scratch.resource_costs}} WHERE resource_type = 'cluster') AS costs
    USING (billing_date, account_id, workspace_id, warehouse_id)
  LEFT JOIN charges USING (billing_date, account_id, workspace_id, warehouse_id, job_id)
  WHERE job_id IS NOT NULL AND job_run_id IS NOT NULL
  GROUP BY billing_date, account_id, workspace_id, job_id, job_run_id
)

SELECT
  billing_date, account_id, workspace_id, job_id, job_run_id, millionths,
  @scaled(millionths, as_billed - as_jobs, nullif(as_billed, 0)) AS premium_millionths
FROM run_costs
LEFT JOIN ({{rates}}) AS rates USING (billing_date, account_id, workspace_id)
