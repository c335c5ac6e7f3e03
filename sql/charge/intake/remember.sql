-- DuckDB only. Makes some days of a table of the memory hold the given rows, rewriting only those that differ.
CREATE OR REPLACE TEMP TABLE {{scratch.days_to_remember}} AS
WITH remembered AS (
  SELECT CAST({{time_column}} AS DATE) AS day, -CAST(hash({{columns}}) AS HUGEINT) AS digest FROM {{seen}} WHERE {{is_wanted}}
)

SELECT day, sum(digest) = 0 AS is_same FROM (
  FROM remembered
  UNION ALL
  SELECT CAST({{time_column}} AS DATE) AS day, hash({{columns}}) FROM ({{rows}}) WHERE day IN (SELECT day FROM remembered)
)
GROUP BY day;

DELETE FROM {{seen}}
WHERE {{is_wanted}} AND CAST({{time_column}} AS DATE) IN (SELECT day FROM {{scratch.days_to_remember}} WHERE NOT is_same);
INSERT INTO {{seen}} BY NAME
SELECT {{columns}} FROM ({{rows}})
WHERE {{is_wanted}} AND CAST({{time_column}} AS DATE) NOT IN (SELECT day FROM {{scratch.days_to_remember}} WHERE is_same)
