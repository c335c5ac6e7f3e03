-- One row per row of cost, workload and set of labels, with its weights. Where there is work, each piece of it has
-- its part of every set of tags. Usage that runs against its row, as a refund does, is rounded alone.
WITH work AS (
  SELECT
    work_key, workload_type, workload_id, application, query_tags,
    CAST(sum(statement_count) AS BIGINT) AS work_count, CAST(sum(task_duration_ms) AS BIGINT) AS task_duration_ms,
    CAST(sum(dbu_weight) AS BIGINT) AS work_dbu, CAST(sum(cost_weight) AS BIGINT) AS work_cost,
    count(*) OVER (PARTITION BY work_key) AS work_parts
  FROM (SELECT *, {{work_key}} AS work_key FROM ({{work}}) AS w) AS keyed
  GROUP BY work_key, workload_type, workload_id, application, query_tags
),

sets AS (
  SELECT
    *,
    row_number() OVER (PARTITION BY usage_key ORDER BY abs(cost) DESC, abs(dbu) DESC, custom_tags NULLS LAST, data_object NULLS LAST)
      AS set_place,
    {{each amounts}} CASE WHEN sum({{amount}}) OVER of_row < 0 THEN -{{amount}} ELSE {{amount}} END AS {{amount}}_along {{end}}
  FROM (
    SELECT usage_key, data_object, custom_tags, CAST(sum(dbu) AS BIGINT) AS dbu, CAST(sum(cost) AS BIGINT) AS cost
    FROM (SELECT *, {{usage_key}} AS usage_key FROM ({{usage}}) AS u) AS keyed
    GROUP BY usage_key, data_object, custom_tags
  ) AS summed
  WINDOW of_row AS (PARTITION BY usage_key)
),

-- A set that was retracted is left out.
usage AS (
  SELECT
    usage_key, data_object, custom_tags, set_place, count(*) OVER of_row AS usage_parts,
    {{each amounts}}
    CASE WHEN {{amount}}_along < 0 THEN @in_hundredths(@billionths_rounded({{amount}})) ELSE 0 END AS {{amount}}_against,
    CAST(sum(CASE WHEN {{amount}}_along < 0 THEN @in_hundredths(@billionths_rounded({{amount}})) ELSE 0 END) OVER of_row AS BIGINT)
      AS {{amount}}_all_against,
    CAST(greatest({{amount}}_along, 0) AS DOUBLE) / CAST(greatest(sum(greatest({{amount}}_along, 0)) OVER of_row, 1) AS DOUBLE)
      AS {{amount}}_fraction
    {{end}}
  FROM sets
  WHERE dbu <> 0 OR cost <> 0 OR set_place = 1
  WINDOW of_row AS (PARTITION BY usage_key)
)

SELECT
  {{cost_row}}, origin_type, origin_id, row_key, dbu, dbu_cost, cloud_cost, query_tags, custom_tags,
  coalesce(workload_type, substr(data_object, 1, instr(data_object, ':') - 1), @plain_workload_type) AS workload_type,
  coalesce(workload_id, substr(data_object, instr(data_object, ':') + 1), @plain_workload_id) AS workload_id,
  coalesce(application, @plain_application) AS application,
  coalesce(work_count, statement_count) * CASE WHEN set_place > 1 THEN 0 ELSE 1 END AS statement_count,
  task_duration_ms * CASE WHEN set_place > 1 THEN 0 ELSE 1 END AS task_duration_ms,
  coalesce(work_parts, 1) * coalesce(usage_parts, 1) AS part_count,
  {{each amounts}}
  CASE WHEN usage_parts > 1 THEN @whole_part(coalesce(CAST(work_{{amount}} AS DOUBLE), 1e15) * {{amount}}_fraction)
    ELSE coalesce(work_{{amount}}, 1) END AS {{amount}}_weight,
  CASE WHEN basis = 'measured' THEN 0 ELSE coalesce({{amount}}_against, 0) END AS {{amount}}_alone,
  CASE WHEN basis = 'measured' THEN 0 ELSE coalesce({{amount}}_all_against, 0) END AS {{amount}}_apart
  {{end}}
FROM (
  SELECT *, {{row_key}} AS row_key, CASE WHEN {{has_work}} THEN {{work_key}} END AS work_key, {{usage_key}} AS usage_key
  FROM ({{rows}}) AS r
) AS keyed
LEFT JOIN work USING (work_key)
LEFT JOIN usage USING (usage_key)
