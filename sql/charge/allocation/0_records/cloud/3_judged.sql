-- One row per row with a cost, with whether it counts. The stored cost stands in where the exports do not hold the
-- day in its own billing period: lines of a later one cannot be added to it then, since it may have them already.
WITH marked AS (
  SELECT
    *,
    export_reach < usage_date AS is_stored,
    -- A row without a delivery was remembered without its period, so that of the lines in its place holds.
    export_reach >= usage_date AND billing_period <= usage_date AND NOT (is_restated AND delivery IS NULL) AS is_on_time,
    export_reach >= usage_date AND cost IS NOT NULL AS is_costed
  FROM ({{rows}}) AS all_rows
),

held AS (
  SELECT
    *,
    -- Files are remembered row by row. A table that holds a day holds all of it.
    CASE WHEN {{are_files}}
      THEN bool_or(is_costed AND resource <> '' AND (is_on_time OR source_file = @REMEMBERED)) OVER of_warehouse
      ELSE bool_or(is_costed) OVER of_day AND bool_or(is_on_time) OVER of_day
    END AS is_held,
    bool_or(is_stored) OVER of_warehouse AS has_stored,
    bool_or(is_on_time AND cloud_account IS NULL) OVER of_day OR bool_or(is_on_time) OVER (PARTITION BY usage_date, cloud_account)
      OR (cloud_account IS NULL AND bool_or(is_on_time) OVER of_day) AS has_own_period,
    coalesce(is_amortized = 'false' AND bool_or(is_amortized = 'true' AND cost IS NOT NULL AND NOT is_restated) OVER (
      PARTITION BY usage_date, billing_period, cloud_account, coalesce(machine_id, resource)
    ), false) AS has_amortized
  FROM marked
  WINDOW of_day AS (PARTITION BY usage_date), of_warehouse AS (PARTITION BY usage_date, warehouse_id)
)

SELECT
  {{columns}}, resource, is_held, NOT (is_stored OR has_own_period) AS lacks_own_period,
  CASE WHEN is_stored THEN NOT is_held ELSE (is_held OR NOT has_stored) AND NOT (is_restated OR has_amortized) END AS counts
FROM held
WHERE cost IS NOT NULL
