-- DuckDB only. The remembered rows of a source that no export holds just so, in the columns of the source.
-- Hashes take far less memory to compare than whole rows.
SELECT {{columns}}, @REMEMBERED AS source_file
FROM (SELECT *, hash({{columns}}) AS digest FROM {{seen}} AS seen WHERE NOT ({{forgotten}})) AS earlier
ANTI JOIN (SELECT {{time_column}} AS its_time, hash({{columns}}) AS digest FROM {{source}} AS source_rows) AS delivered
  ON delivered.digest = earlier.digest AND delivered.its_time = earlier.{{time_column}}
