-- In place of `measured_shares`: those parts split as they were stored, and any other as the sources give it.
WITH as_stored AS (
  SELECT
    part_key, user_name, basis, dbu_part AS dbu, cost_part AS cost, cloud_cost_part AS cloud_cost,
    CASE WHEN stored_idle_cost IS NOT NULL THEN @rounded_part(cost_part, stored_idle_cost, cost_weight) END AS idle_cost
  FROM ({{split}}) AS split
)

SELECT * FROM as_stored
UNION ALL
SELECT * FROM {{scratch.measured_shares}} WHERE part_key NOT IN (SELECT part_key FROM as_stored)
