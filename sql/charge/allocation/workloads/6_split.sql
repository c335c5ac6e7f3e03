-- One row per part, with its amounts.
SELECT {{kept}}, dbu, dbu_cost, cloud_cost FROM {{parts}} WHERE part_count = 1
UNION ALL
SELECT {{kept}}, (row_dbu_part + dbu_alone) * 0.01, (row_cost_part + cost_alone) * 0.01, row_cloud_cost_part * 0.01
FROM ({{split}}) AS split
