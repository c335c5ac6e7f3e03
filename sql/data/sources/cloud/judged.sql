-- The sums, with what only the other lines of their delivery can tell. That goes by the day, so that a filter on days
-- still reaches a table's scan.
SELECT
  *,
  kind IN ('warehouse', 'unnamed') OR (kind IN ('cluster', 'pool') AND {{with_clusters}}) AS is_charged,
  -- AWS fills its net columns only in a month with a discount. A copy may hold 0 where they are empty.
  CASE WHEN bool_or(has_net) OVER of_day THEN net_cost ELSE plain_cost END AS cost,
  max(is_amortized) OVER of_day AS is_day_amortized
FROM ({{sums}}) AS line_sums
WINDOW of_day AS (PARTITION BY source_file, usage_date, billing_period)
