-- The rows of workload_day where nothing has a label, so that each origin is one workload.
SELECT
  {{cost_row}}, origin_type, origin_id, @plain_workload_type AS workload_type, @plain_workload_id AS workload_id,
  @plain_application AS application, CAST(NULL AS STRING) AS tags, CAST(NULL AS STRING) AS query_tags, CAST(NULL AS STRING) AS job_tags,
  CAST(dbu AS DECIMAL(18,2)) AS dbu, CAST(dbu_cost AS DECIMAL(18,2)) AS dbu_cost, CAST(cloud_cost AS DECIMAL(18,2)) AS cloud_cost,
  statement_count, row_duration_ms AS task_duration_ms
FROM ({{rows}}) AS r
