-- DuckDB only. The days near which a statement stands twice, or has a reversed or missing time.
-- Sorting one integer, made of the day and the identity, finds repeats in half the time that hashing does.
WITH keys AS (
  SELECT shiftleft(billing_date - {{from}}, 48) + @identity_in(explode(fingerprints)) AS key FROM {{scratch.fingerprints}}
)

SELECT CAST({{from}} + CAST(shiftright(key, 48) AS INT) AS STRING) AS day
FROM keys
QUALIFY key = lag(key) OVER (ORDER BY key)
UNION
SELECT CAST(billing_date AS STRING) FROM {{scratch.fingerprints}} WHERE NOT has_sound_times
