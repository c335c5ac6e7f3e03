-- Every doubt, for every reader: where usage or history is missing, nobody can tell whose cost it would have been.
-- Those who may not see the whole bill get its kind and days alone. A message may name amounts, files and
-- people, so it gives way to words that hold for any doubt of its kind.
SELECT DISTINCT
  kind, first_day, last_day,
  CASE WHEN {{sees_figures}} THEN account_id END AS account_id,
  CASE WHEN {{sees_figures}} THEN workspace_id END AS workspace_id,
  CASE WHEN {{sees_names}} OR ({{sees_figures}} AND masked_id IS NULL) THEN resource_id END AS resource_id,
  CASE WHEN {{sees_figures}} THEN amount END AS amount,
  CASE
    WHEN {{sees_names}} THEN message
    WHEN kind = 'missing_usage' THEN 'Work was done for which there is no bill yet, so cost may be missing.'
    WHEN kind = 'partial_day' THEN 'Only a part of the day has been billed, so its cost may rise.'
    WHEN kind = 'kept' THEN 'A change to the bill could not be applied, so the earlier figures stand.'
    WHEN kind = 'missing_cloud_cost' THEN 'The cost of the cloud machines has not all come, so cost may be missing.'
    WHEN kind = 'unplaced_cloud_cost' THEN 'Some cloud cost matches no usage, and is left out.'
    WHEN kind = 'gap' THEN 'Nothing is recorded for these days, so cost may be missing.'
    WHEN kind = 'missing_history' THEN 'Some cost could not be traced to its users, and may yet be charged to them.'
    WHEN kind = 'mixed_settings' THEN 'These days were not all computed under the same rules.'
    WHEN kind = 'unpriced' THEN 'Some usage has no price, so its cost is left out.'
    WHEN kind = 'other_currency' THEN 'Some cost is in another currency, and is left out.'
    WHEN kind = 'other_unit' THEN 'Some usage is not measured in DBUs, and is left out.'
    WHEN kind = 'unknown_unit' THEN 'Some cost names a unit that the tree lacks, so it may be charged to the wrong one.'
    WHEN kind = 'missing_labels' THEN 'Some cost lacks the labels that a rule goes by, so it may be charged to the wrong unit.'
    ELSE 'Some of the billing data looks wrong, so the figures may change.'
  END AS message
FROM {{table.doubt}}
LEFT JOIN (
  SELECT DISTINCT resource_id AS masked_id
  FROM {{table.cost_resource_day}}
  WHERE resource_type NOT IN ('warehouse', 'product')
) AS masked ON masked_id = resource_id
