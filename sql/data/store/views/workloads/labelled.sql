-- The rows of cost_workload_day, but for their names. A row without tags of its own has those of its resource's day.
WITH workloads AS (
  SELECT
    {{cost_row}}, origin_type, origin_id, workload_type, workload_id, application, tags, query_tags, job_tags,
    dbu, dbu_cost, cloud_cost, statement_count, task_duration_ms
  FROM {{table.workload_day}} AS w
  WHERE {{in_days}}
  UNION ALL
  SELECT
    {{cost_row}}, origin_type, origin_id, @plain_workload_type, @plain_workload_id, @plain_application, NULL, NULL, NULL,
    dbu, dbu_cost, cloud_cost, statement_count, NULL
  FROM ({{unsplit}}) AS unsplit
),

untagged_bills AS (
  SELECT billing_date, account_id, workspace_id, product FROM {{table.cost_resource_day}} AS r WHERE {{in_days}}
  EXCEPT
  SELECT billing_date, account_id, workspace_id, product FROM {{table.workload_day}} AS w
  WHERE {{in_days}} AND warehouse_id IS NULL AND tags IS NOT NULL
),

day_tags AS (
  SELECT
    billing_date, account_id, workspace_id, resource_type, resource_id,
    CAST(to_json(map_from_entries(array_sort(array_agg(named_struct('key', tag_key, 'value', tag_value))))) AS STRING) AS day_tags
  FROM (
    SELECT billing_date, account_id, workspace_id, resource_type, resource_id, tag_key, max(tag_value) AS tag_value
    FROM {{table.resource_tag}} AS t
    WHERE {{in_days}} AND (resource_type = 'warehouse' OR billing_date IN (SELECT billing_date FROM untagged_bills))
    GROUP BY billing_date, account_id, workspace_id, resource_type, resource_id, tag_key
  ) AS wanted
  GROUP BY billing_date, account_id, workspace_id, resource_type, resource_id
)

SELECT
  {{cost_row}}, origin_type, origin_id, workload_type, workload_id, application,
  nullif(coalesce(tags, day_tags), '{}') AS tags, query_tags, job_tags,
  CAST(dbu AS DECIMAL(38,2)) AS dbu, CAST(dbu_cost AS DECIMAL(38,2)) AS dbu_cost, CAST(cloud_cost AS DECIMAL(38,2)) AS cloud_cost,
  statement_count, task_duration_ms
FROM workloads
LEFT JOIN day_tags USING (billing_date, account_id, workspace_id, resource_type, resource_id)
