-- The parts of the rows that have several, with the amounts of their row in hundredths.
SELECT
  *, @in_hundredths(dbu) - dbu_apart AS row_dbu, @in_hundredths(dbu_cost) - cost_apart AS row_cost,
  @in_hundredths(cloud_cost) AS row_cloud_cost, dbu_weight + 1 AS spare_weight
FROM {{parts}}
WHERE part_count > 1
