-- DuckDB only. The statements that bear on each warehouse-day, as lists of fingerprints. A day owns those
-- that end in it, and is near those that cross its edges, end shortly before it, or start while a usage row
-- of its own still runs.
WITH hours AS (
  SELECT
    account_id, workspace_id, warehouse_id, least(first_hour, end_hour) AS start_hour, end_hour,
    flatten(list(list_transform(fingerprints, lambda f: f + texts_fullness))) AS fingerprints
  FROM {{scratch.delivered}}
  WHERE warehouse_id <> ''
  -- Short lists keep the store's row groups small, and so cheap to rewrite.
  GROUP BY account_id, workspace_id, warehouse_id, start_hour, end_hour, sender_key % 4
),

by_day AS (
  SELECT
    *,
    explode(sequence(
      greatest((start_hour - {{reach_hours}}) // 24, unix_date({{from}})),
      least((end_hour + {{reach_hours}}) // 24, unix_date({{to}}))
    )) AS day_number
  FROM hours
)

SELECT
  DATE '1970-01-01' + CAST(day_number AS INT) AS billing_date,
  coalesce(account_id, '(unknown)') AS account_id, coalesce(workspace_id, '(unknown)') AS workspace_id, warehouse_id,
  day_number = end_hour // 24 AS is_own, fingerprints
FROM by_day d
WHERE day_number >= start_hour // 24 OR EXISTS (
  SELECT 1 FROM {{scratch.bills}} b
  WHERE b.bill_id = d.warehouse_id AND b.day_ms = d.day_number * @DAY_MS AND b.end_ms > d.start_hour * @HOUR_MS
)
