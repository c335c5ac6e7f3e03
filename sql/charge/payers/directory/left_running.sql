-- One row per user, workload and currency with cost after the user's last day under any entity name, costliest first.
WITH leavers AS (
  SELECT user_name, max(end_date) AS last_day
  FROM {{table.charged_membership}}
  GROUP BY user_name
  HAVING max(end_date) < {{to}}
),

totals AS (
  SELECT
    costs.user_name, leavers.last_day, costs.workspace_id, costs.workload_type, costs.workload_id, costs.currency_code,
    max_by(costs.workload_name, costs.billing_date) AS workload_name,
    sum(coalesce(costs.dbu_cost, 0) + coalesce(costs.cloud_cost, 0)) AS total,
    min(costs.billing_date) AS first_day,
    max(costs.billing_date) AS final_day
  FROM {{table.cost_workload_day}} AS costs
  JOIN leavers ON leavers.user_name = costs.user_name
  WHERE costs.billing_date > leavers.last_day AND costs.billing_date BETWEEN {{from}} AND {{to}}
  GROUP BY
    costs.user_name, leavers.last_day, costs.workspace_id, costs.workload_type, costs.workload_id, costs.currency_code
)

SELECT
  totals.user_name,
  coalesce(names.display_name, totals.user_name) AS display_name,
  CAST(last_day + 1 AS STRING) AS left_on,
  workspace_id,
  workload_type,
  workload_id,
  workload_name,
  CAST(CAST(total AS DECIMAL(18,2)) AS STRING) AS cost,
  currency_code,
  CAST(first_day AS STRING) AS first_date,
  CAST(final_day AS STRING) AS last_date
FROM totals
LEFT JOIN {{table.user_display_name}} AS names ON names.user_name = totals.user_name
WHERE total > 0
ORDER BY
  total DESC NULLS LAST,
  user_name NULLS LAST,
  workload_type NULLS LAST,
  workload_id NULLS LAST,
  workspace_id NULLS LAST,
  currency_code NULLS LAST
