-- One row. Whether any id may stand twice, whether a warehouse has other products' rows, and
-- the first row whose quantity is beyond all arithmetic here.
SELECT
  count(record_id) > count(DISTINCT CASE WHEN record_id IS NOT NULL THEN xxhash64(record_id) END) AS has_repeats,
  bool_or(@is_called_by_warehouse) AS has_other_products,
  min(CASE WHEN abs(usage_quantity) >= 1000000000
    AND (coalesce(usage_unit, 'DBU') = 'DBU' OR abs(usage_quantity) >= 1000000000000000) THEN
    source_file || ', usage of ' || CAST(usage_date AS STRING) || coalesce(', record ' || record_id, '')
      || ': the quantity ' || CAST(CAST(usage_quantity AS DECIMAL(38,0)) AS STRING)
  END) AS too_large
FROM {{scratch.usage_rows}}
