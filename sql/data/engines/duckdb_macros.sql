-- Spark's names for the functions that the shared SQL uses and DuckDB calls otherwise.
-- DuckDB would divide decimals as doubles. The CASE is settled once, when the query is planned.
-- By way of text, a wide decimal becomes an integer four times faster.
CREATE OR REPLACE {{lifetime}} MACRO div(a, b) AS CASE
  WHEN starts_with(typeof(a), 'DECIMAL') OR starts_with(typeof(b), 'DECIMAL')
    THEN CAST(CAST(CAST(a AS VARCHAR) AS HUGEINT) // CAST(b AS HUGEINT) AS BIGINT)
  ELSE CAST(a // b AS BIGINT)
END;
CREATE OR REPLACE {{lifetime}} MACRO explode(items) AS unnest(items);
CREATE OR REPLACE {{lifetime}} MACRO sequence(low, high) AS generate_series(low, high);
CREATE OR REPLACE {{lifetime}} MACRO shiftleft(bits, places) AS bits << places;
CREATE OR REPLACE {{lifetime}} MACRO shiftright(bits, places) AS bits >> places;
CREATE OR REPLACE {{lifetime}} MACRO btrim(text, characters) AS trim(text, characters);
CREATE OR REPLACE {{lifetime}} MACRO unix_millis(moment) AS epoch_ms(moment);
CREATE OR REPLACE {{lifetime}} MACRO timestamp_millis(ms) AS epoch_ms(CAST(ms AS BIGINT));
CREATE OR REPLACE {{lifetime}} MACRO unix_date(day) AS day - DATE '1970-01-01';
-- For input that is refused. The engine knows it by the first word.
CREATE OR REPLACE {{lifetime}} MACRO raise_error(message) AS error('Refused: ' || message);
-- Not the same numbers as Spark's: use it to find equal values, never in a result.
CREATE OR REPLACE {{lifetime}} MACRO xxhash64(item) AS hash(item);
-- Only as an entry of a map.
CREATE OR REPLACE {{lifetime}} MACRO named_struct(first_name, k, second_name, v) AS {'key': k, 'value': v};
