-- DuckDB only. A row if two delivered statements may have one id. Sorting finds that in half the time that hashing does.
SELECT 1 AS found
FROM (SELECT @identity_in(explode(fingerprints)) AS id FROM {{scratch.delivered}})
QUALIFY id = lag(id) OVER (ORDER BY id)
LIMIT 1
