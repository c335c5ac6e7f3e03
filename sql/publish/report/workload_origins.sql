-- The warehouses' rows of cost_entity_origin_day, with each dbt model and Airflow task as an origin of its own.
SELECT
  billing_date, account_id, workspace_id, warehouse_id, cloud, user_name,
  organizational_entity_name, organizational_entity_value, parents,
  CASE WHEN workload_type IN ('dbt_model', 'airflow_task') THEN workload_type ELSE coalesce(origin_type, 'unknown') END
    AS origin_type,
  CASE WHEN workload_type IN ('dbt_model', 'airflow_task') THEN workload_id ELSE coalesce(origin_id, '(unknown)') END
    AS origin_id,
  CASE WHEN workload_type <> 'warehouse' THEN workload_name END AS origin_name,
  dbu_cost, cloud_cost, currency_code, product, resource_type, resource_id, basis
FROM {{table.cost_entity_workload_day}}
WHERE {{of_warehouse}}
