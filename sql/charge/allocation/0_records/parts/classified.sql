-- The rows of usage, each with its product, resource_type and resource_id. The product decides, never the SKU or
-- which ids are set: an AI call also names the warehouse, job or cluster that made it.
SELECT
  *,
  CASE resource_type
    WHEN 'warehouse' THEN warehouse_id
    WHEN 'cluster' THEN cluster_id
    WHEN 'job' THEN job_id
    WHEN 'pipeline' THEN dlt_pipeline_id
    WHEN 'notebook' THEN notebook_id
    WHEN 'endpoint' THEN coalesce(nullif(endpoint_id, ''), nullif(endpoint_name, ''), nullif(gateway_id, ''), gateway_name)
    WHEN 'app' THEN app_id
    WHEN 'database' THEN coalesce(nullif(database_instance_id, ''), project_id)
    ELSE product
  END AS resource_id
FROM (
  SELECT
    *,
    CASE
      WHEN product = 'SQL' AND warehouse_id <> '' THEN 'warehouse'
      WHEN product = 'ALL_PURPOSE' AND cluster_id <> '' THEN 'cluster'
      WHEN product = 'JOBS' AND job_id <> '' THEN 'job'
      WHEN product IN ('INTERACTIVE', 'NOTEBOOKS') AND notebook_id <> '' THEN 'notebook'
      WHEN product IN ('SQL', 'DLT', 'LAKEFLOW_CONNECT', 'ONLINE_TABLES') AND dlt_pipeline_id <> '' THEN 'pipeline'
      WHEN product IN ('LAKEBASE', 'DATABASE') AND (database_instance_id <> '' OR project_id <> '') THEN 'database'
      WHEN product = 'APPS' AND app_id <> '' THEN 'app'
      WHEN product NOT IN ('LAKEBASE', 'DATABASE') AND (endpoint_id <> '' OR endpoint_name <> '' OR gateway_id <> '' OR gateway_name <> '')
        THEN 'endpoint'
      WHEN product IN ('MODEL_SERVING', 'AI_GATEWAY', 'AI_FUNCTIONS', 'NETWORKING', 'DEFAULT_STORAGE') THEN 'product'
      WHEN app_id <> '' THEN 'app'
      WHEN dlt_pipeline_id <> '' THEN 'pipeline'
      WHEN job_id <> '' THEN 'job'
      WHEN notebook_id <> '' THEN 'notebook'
      WHEN cluster_id <> '' THEN 'cluster'
      ELSE 'product'
    END AS resource_type
  FROM (
    SELECT *, @product AS product FROM {{usage}} AS source_rows
  ) AS with_product
) AS with_type
