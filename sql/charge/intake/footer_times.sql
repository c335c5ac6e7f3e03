-- DuckDB only. The earliest and latest time in each row group of some Parquet files, where its footer says.
SELECT
  file_name AS source_file, any_value(row_group_num_rows) AS row_count,
  min(TRY_CAST(stats_min_value AS TIMESTAMPTZ)) AS earliest, max(TRY_CAST(stats_max_value AS TIMESTAMPTZ)) AS latest,
  count(TRY_CAST(stats_min_value AS TIMESTAMPTZ)) + count(TRY_CAST(stats_max_value AS TIMESTAMPTZ)) = 2 * {{column_count}} AS is_known
FROM parquet_metadata({{files}})
WHERE path_in_schema IN ({{columns}}) AND type IN ('INT32', 'INT64')
GROUP BY file_name, row_group_id
