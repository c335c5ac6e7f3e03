-- Rows with a workload, each with the name that it had on its day. A file beats the usage's own name for a
-- resource, which beats the workspace's lists, and those the jobs source.
WITH ranked AS (
  SELECT *, CASE source WHEN 'file' THEN 3 WHEN 'workspace' THEN 2 ELSE 1 END AS strength
  FROM {{table.workload_name}} AS n
),

names AS (
  SELECT * FROM (
    SELECT
      workload_type, workload_id, workspace_id, workload_name, strength,
      max(strength) OVER (PARTITION BY workload_type, workload_id, workspace_id) AS strongest,
      CASE WHEN row_number() OVER in_order > 1 THEN start_date ELSE {{first_day}} END AS since,
      coalesce(lead(start_date) OVER in_order, {{last_day}}) AS until_day
    FROM ranked
    WINDOW in_order AS (
      PARTITION BY workload_type, workload_id, workspace_id, strength ORDER BY start_date NULLS FIRST, workload_name NULLS FIRST
    )
  ) AS dated
  WHERE strength = strongest
)

SELECT
  w.*,
  coalesce(
    CASE WHEN here.strength = 3 THEN here.workload_name WHEN anywhere.strength = 3 THEN anywhere.workload_name END,
    CASE
      WHEN w.workload_type IN ('dbt_model', 'airflow_task', 'application') THEN w.workload_id
      WHEN w.workload_type = w.resource_type AND w.workload_id = w.resource_id THEN w.resource_name
    END,
    anywhere.workload_name, here.workload_name
  ) AS workload_name
FROM ({{rows}}) AS w
LEFT JOIN (SELECT * FROM names WHERE workspace_id IS NULL) AS anywhere
  ON anywhere.workload_type = w.workload_type AND anywhere.workload_id = w.workload_id
  AND w.billing_date >= anywhere.since AND w.billing_date < anywhere.until_day
LEFT JOIN names AS here
  ON here.workload_type = w.workload_type AND here.workload_id = w.workload_id AND here.workspace_id = w.workspace_id
  AND w.billing_date >= here.since AND w.billing_date < here.until_day
