-- DuckDB only. The rows of files and of the memory, each with whether another delivery has taken its place.
WITH named AS MATERIALIZED (
  SELECT
    *, row_number() OVER () AS line, source_file = @REMEMBERED AS is_remembered,
    coalesce(is_amortized = 'false', false) AS is_actual,
    machine_id IS NOT NULL AND machine_id IS DISTINCT FROM cluster_tag AS has_own_id
  FROM ({{rows}})
),

-- Of two deliveries that reach equally far, the last by name is the later: the clouds put the time into the path.
deliveries AS (
  SELECT
    delivery, export_reach, is_remembered, usage_date,
    dense_rank() OVER (ORDER BY export_reach, NOT is_remembered, if(count(machine_id) > 0, delivery, '')) AS lateness,
    -- An export in which nothing has Databricks' tags says nothing about their machines.
    is_remembered OR any_value(source_file) IN (SELECT source_file FROM {{cloud_cost}} WHERE cost IS NOT NULL) AS has_tags
  FROM named
  GROUP BY delivery, export_reach, is_remembered, usage_date
),

-- Where all of a resource's rows have ids they are pieces, which add up.
in_pieces AS (
  SELECT unnest(list(line)) AS line FROM named
  WHERE cost IS NOT NULL AND export_reach >= usage_date AND resource IN (SELECT resource FROM named WHERE record_id IS NOT NULL)
  GROUP BY usage_date, account_id, workspace_id, resource
  HAVING count(record_id) = count(*)
),

lines AS NOT MATERIALIZED (
  SELECT n.*, lateness, has_tags, n.export_reach < n.usage_date OR line IN (FROM in_pieces) AS is_exempt
  FROM named AS n
  JOIN deliveries AS d
    ON d.delivery IS NOT DISTINCT FROM n.delivery AND d.export_reach = n.export_reach AND d.is_remembered = n.is_remembered
    AND d.usage_date = n.usage_date
),

-- An overwritten file replaces its earlier lines on the days that it still holds, unless an older copy has come back.
overwritten AS (
  SELECT line FROM lines AS old
  SEMI JOIN (
    SELECT DISTINCT delivery, billing_period, usage_date, export_reach, is_actual FROM lines WHERE NOT is_remembered AND has_tags
  ) AS new
    ON new.delivery = old.delivery AND new.billing_period = old.billing_period AND new.usage_date = old.usage_date
    AND new.export_reach >= least(old.export_reach, last_day(old.billing_period))
    AND NOT (new.is_actual AND old.is_amortized IS NOT DISTINCT FROM 'true')
  WHERE is_remembered AND NOT is_exempt
),

standing AS NOT MATERIALIZED (
  FROM lines ANTI JOIN overwritten USING (line) WHERE NOT is_exempt AND delivery IS NOT NULL AND has_tags
),

-- Two rows are of the same machine if they have its id. Where either lacks it, the same cluster or resource is enough.
-- A row restates under some names, and is restated under others, so that rows meet by equal names alone.
by_id AS NOT MATERIALIZED (SELECT *, machine_id AS name FROM standing WHERE machine_id IS NOT NULL),

by_place AS NOT MATERIALIZED (
  SELECT *, unnest(list_distinct([resource, 'cluster ' || cluster_tag, ''])) AS name
  FROM standing
  WHERE cost IS NOT NULL AND usage_date IN (SELECT usage_date FROM named WHERE cost IS NOT NULL AND NOT has_own_id)
),

later AS (
  SELECT
    usage_date, billing_period, cloud_account, account_id, workspace_id, kind, name, max(lateness) AS latest,
    max(lateness) FILTER (NOT is_actual) AS latest_amortized, bool_or(is_amortized = 'true') AS any_amortized
  FROM (
    SELECT *, 'id' AS kind FROM by_id
    UNION ALL
    SELECT *, 'any' FROM by_place
    UNION ALL
    SELECT *, 'idless' FROM by_place WHERE NOT has_own_id
  )
  GROUP BY ALL
),

restated AS (
  SELECT line
  FROM (
    SELECT *, 'id' AS kind FROM by_id WHERE cost IS NOT NULL
    UNION ALL
    -- A line that named no resource may have become any other.
    SELECT *, if(has_own_id, 'idless', 'any') FROM by_place WHERE name <> '' OR resource = ''
  ) AS old
  JOIN later AS new
    ON new.usage_date = old.usage_date AND new.billing_period = old.billing_period AND new.kind = old.kind AND new.name = old.name
    AND coalesce(new.cloud_account = old.cloud_account, true)
    AND coalesce(new.account_id = old.account_id, true) AND coalesce(new.workspace_id = old.workspace_id, true)
  GROUP BY line, lateness, is_actual
  HAVING CASE WHEN bool_or(any_amortized) THEN is_actual OR max(latest_amortized) > lateness ELSE max(latest) > lateness END
),

-- Version 0.2.0 remembered a resource's day without its delivery, period and machines: only how far its export reached.
-- Lines of a period that began after that add to it. Of the row and the other lines, the later count.
met AS (
  SELECT
    old.line AS old_line, new.line AS new_line, new.billing_period <= new.usage_date AS is_on_time,
    new.export_reach >= old.export_reach AS is_as_late, sum(new.cost) OVER (PARTITION BY old.line, new.delivery) = old.cost AS is_equal
  FROM (FROM lines WHERE delivery IS NULL AND NOT is_exempt) AS old
  JOIN (
    SELECT *, unnest(list_distinct([resource, 'cluster ' || cluster_tag])) AS name FROM standing
    WHERE cost IS NOT NULL AND usage_date IN (SELECT usage_date FROM named WHERE delivery IS NULL AND export_reach >= usage_date)
  ) AS new
    ON new.usage_date = old.usage_date AND new.name = old.resource AND new.billing_period <= old.export_reach
    AND coalesce(new.account_id = old.account_id, true) AND coalesce(new.workspace_id = old.workspace_id, true)
),

-- Corrections alone take the row's place only where it was made of them.
outdone AS (
  SELECT if(bool_or(is_as_late) OVER of_old AND bool_or(is_on_time OR is_equal) OVER of_old, old_line, new_line) AS line
  FROM met
  WINDOW of_old AS (PARTITION BY old_line)
),

judged AS NOT MATERIALIZED (
  SELECT
    * EXCLUDE (line, is_remembered, is_actual, has_own_id),
    line IN (FROM overwritten UNION ALL FROM restated UNION ALL FROM outdone) AS is_restated
  FROM named
)

FROM judged WHERE cost IS NOT NULL AND NOT is_restated
UNION ALL
-- The others are many, and only tell which resources and days were delivered.
SELECT DISTINCT * REPLACE (NULL AS machine_id, NULL AS cluster_tag, NULL AS record_id, 0 * sign(cost) AS cost)
FROM judged WHERE cost IS NULL OR is_restated
