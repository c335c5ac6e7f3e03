-- The rows of usage with only what a charge rests on, since every column is staged and remembered.
SELECT
  {{each kept}} {{name}} {{end}}, billing_origin_product, resource_type, resource_id,
  CASE resource_type
    WHEN 'job' THEN job_name
    WHEN 'endpoint' THEN coalesce(endpoint_name, CASE WHEN coalesce(endpoint_id, '') = '' THEN gateway_name END)
    WHEN 'app' THEN app_name
    WHEN 'notebook' THEN notebook_path
  END AS resource_name,
  coalesce(nullif(run_as, ''), nullif(run_by, ''), nullif(owned_by, ''), created_by) AS identity_name,
  cluster_id, instance_pool_id, custom_tags,
  CASE WHEN resource_type = 'product' THEN
    coalesce('table:' || nullif(table_id, ''), 'schema:' || nullif(schema_id, ''), 'catalog:' || nullif(catalog_id, ''))
  END AS data_object,
  source_file
FROM {{classified}} AS classified_rows
