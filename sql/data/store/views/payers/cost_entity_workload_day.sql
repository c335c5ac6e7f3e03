-- One row per row of cost_workload_day, entity name and part of it that a unit pays.
SELECT
  {{cost_row}}, origin_type, origin_id, workload_type, workload_id, workload_name, application, tags, query_tags,
  entity_name AS organizational_entity_name, entity_value AS organizational_entity_value, parents, rule, narrowed_by,
  CAST(dbu AS DECIMAL(38,2)) AS dbu, CAST(dbu_cost AS DECIMAL(38,2)) AS dbu_cost, CAST(cloud_cost AS DECIMAL(38,2)) AS cloud_cost
FROM ({{rows}}) AS by_name
