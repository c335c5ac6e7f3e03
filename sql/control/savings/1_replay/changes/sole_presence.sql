-- The times for which one user, or one origin, alone kept the warehouse running: without them it would have stopped.
-- A burst is present from its start until the auto-stop after it. One that never stops is kept running by nobody.
WITH stays AS (
  -- Bursts of the same keys that start within one auto-stop overlap. Merging those first leaves few to sort.
  SELECT day_key, person_key, origin_key, min(start_ms) AS start_ms, max(end_ms) + auto_stop_ms AS end_ms
  FROM {{scratch.bursts}}
  WHERE auto_stop_ms > 0
  GROUP BY day_key, person_key, origin_key, auto_stop_ms, div(start_ms, auto_stop_ms)
),

edges AS (
  SELECT day_key, start_ms AS at_ms, 1 AS step, person_key, origin_key FROM stays
  UNION ALL
  SELECT day_key, end_ms, -1, person_key, origin_key FROM stays
),

stretches AS (
  SELECT
    day_key, at_ms AS start_ms, lead(at_ms) OVER in_order AS end_ms,
    CAST(sum(step) OVER in_order AS BIGINT) AS present,
    {{each subjects}}
      CAST(sum(step * CAST({{key}} AS BIGINT)) OVER in_order AS BIGINT) AS {{key}}_sum,
      CAST(sum(step * CAST({{key}} AS BIGINT) * {{key}}) OVER in_order AS BIGINT) AS {{key}}_squares
    {{end}}
  FROM edges
  WINDOW in_order AS (PARTITION BY day_key ORDER BY at_ms)
),

-- The keys of those present are all the same exactly when they have no variance, which running sums can tell.
sole AS (
  SELECT
    day_key, start_ms, end_ms,
    {{each subjects}}
      CASE WHEN {{key}}_sum % present = 0 AND {{key}}_squares = {{key}}_sum * div({{key}}_sum, present)
        THEN div({{key}}_sum, present) ELSE 0 END AS {{key}}
    {{end}}
  FROM stretches
  WHERE present > 0 AND end_ms > start_ms
)

SELECT * FROM sole WHERE person_key > 0
