-- One row per day of a job run, with its outcome. What the job was charged is split among its runs by their usage.
WITH records AS (
  SELECT
    usage_date AS billing_date, coalesce(workspace_id, '(unknown)') AS workspace_id, job_id,
    coalesce(job_run_id, '') AS job_run_id, @in_billionths(max(usage_quantity)) AS quantity
  FROM {{classified_usage}} AS source_rows
  WHERE usage_date BETWEEN {{from}} AND {{to}} AND resource_type = 'job'
  -- Copies count once.
  GROUP BY usage_date, workspace_id, job_id, job_run_id, record_id, upper(record_type), sku_name, usage_start_time, usage_quantity < 0
),

quantities AS (
  SELECT
    billing_date, workspace_id, job_id, job_run_id, CAST(sum(quantity) AS BIGINT) AS quantity,
    CAST(sum(sum(quantity)) OVER (PARTITION BY billing_date, workspace_id, job_id) AS BIGINT) AS all_quantity
  FROM records
  GROUP BY billing_date, workspace_id, job_id, job_run_id
),

parts AS (
  SELECT
    c.billing_date, c.account_id, c.workspace_id, q.job_id, q.job_run_id, c.resource_name,
    @scaled(c.cents * 10000, q.quantity, nullif(q.all_quantity, 0)) AS own, NULL AS all_purpose, NULL AS premium
  FROM {{scratch.resource_costs}} c
  JOIN quantities q ON q.billing_date = c.billing_date AND q.workspace_id = c.workspace_id AND q.job_id = c.resource_id
  WHERE c.resource_type = 'job'
  UNION ALL
  SELECT billing_date, account_id, workspace_id, job_id, job_run_id, NULL, 0, millionths, premium_millionths
  FROM {{scratch.all_purpose_runs}}
),

-- A run that was repaired has several results. The last one stands.
outcomes AS (
  SELECT workspace_id, job_id, run_id, max_by(upper(result_state), period_start_time) AS result_state
  FROM {{job_runs}} AS source_rows
  WHERE period_start_time >= {{day_before}} AND period_start_time < {{around_until}} AND result_state <> ''
  GROUP BY workspace_id, job_id, run_id
),

names AS (
  SELECT workspace_id, job_id, max_by(job_name, change_time) AS job_name
  FROM {{jobs}} AS source_rows
  WHERE change_time < {{until}} AND job_name IS NOT NULL
  GROUP BY workspace_id, job_id
)

SELECT
  p.billing_date, p.account_id, p.workspace_id, 'job' AS resource_type, p.job_id AS resource_id, p.job_run_id AS run_id,
  coalesce(max(p.resource_name), max(n.job_name)) AS resource_name,
  max(p.own) * 0.000001 AS cost,
  max(o.result_state) AS result_state,
  max(p.all_purpose) * 0.000001 AS all_purpose_cost,
  max(p.premium) * 0.000001 AS all_purpose_premium
FROM parts p
LEFT JOIN outcomes o ON o.job_id = p.job_id AND o.run_id = p.job_run_id AND coalesce(o.workspace_id, p.workspace_id) = p.workspace_id
LEFT JOIN names n ON n.job_id = p.job_id AND coalesce(n.workspace_id, p.workspace_id) = p.workspace_id
GROUP BY p.billing_date, p.account_id, p.workspace_id, p.job_id, p.job_run_id
