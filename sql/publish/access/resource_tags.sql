-- A tag may name a person, so it goes only to those who see, without a mask, some cost that bears it.
-- Seeing cost on the resource that day is not enough: its last usage may have been another unit's.
SELECT
  {{columns}}
FROM {{table.resource_tag}}
WHERE {{sees_all}}
UNION ALL
SELECT
  {{columns}}
FROM (
  SELECT stored.*, substr(as_json, 2, length(as_json) - 2) AS pair
  FROM {{table.resource_tag}} AS stored
  JOIN (
    SELECT
      tag_key, tag_value,
      CAST(to_json(map_from_entries(array_agg(named_struct('key', tag_key, 'value', tag_value)))) AS STRING) AS as_json
    FROM (SELECT DISTINCT tag_key, tag_value FROM {{table.resource_tag}}) AS each_tag
    GROUP BY tag_key, tag_value
  ) AS spelt ON spelt.tag_key = stored.tag_key AND spelt.tag_value IS NOT DISTINCT FROM stored.tag_value
) AS offered
WHERE NOT {{sees_all}} AND EXISTS (
  SELECT 1
  FROM (SELECT * FROM {{table.cost_entity_workload_day}} WHERE {{is_own}} OR {{sees_entity}}) AS costs
  WHERE costs.billing_date = offered.billing_date AND costs.account_id = offered.account_id
    AND costs.workspace_id = offered.workspace_id AND costs.resource_type = offered.resource_type
    AND costs.resource_id = offered.resource_id AND instr(costs.tags, offered.pair) > 0
)
