-- DuckDB only. The rows of files and of the memory, each with whether another delivery has taken its place.
WITH lines AS MATERIALIZED (
  SELECT
    *, row_number() OVER () AS line, source_file = @REMEMBERED AS is_remembered,
    coalesce(is_amortized = 'false', false) AS is_actual,
    machine_id IS NOT NULL AND machine_id IS DISTINCT FROM cluster_tag AS has_own_id,
    -- Rows with ids are pieces, which add up, and the stored sums only ever stand in.
    export_reach < usage_date OR cost IS NOT NULL AND bool_and(record_id IS NOT NULL)
      FILTER (cost IS NOT NULL AND export_reach >= usage_date) OVER (PARTITION BY usage_date, account_id, workspace_id, resource)
      AS is_exempt,
    -- The greater is the later. The clouds put the time into the path.
    (
      export_reach, source_file <> @REMEMBERED,
      CASE WHEN bool_or(machine_id IS NOT NULL) OVER (PARTITION BY delivery, usage_date) THEN delivery ELSE '' END
    ) AS lateness,
    -- An export in which nothing has Databricks' tags says nothing about their machines.
    source_file = @REMEMBERED OR source_file IN (SELECT source_file FROM {{cloud_cost}} WHERE cost IS NOT NULL) AS has_tags
  FROM ({{rows}})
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

standing AS MATERIALIZED (
  FROM lines ANTI JOIN overwritten USING (line) WHERE NOT is_exempt AND delivery IS NOT NULL AND has_tags
),

-- Two rows are of the same machine if they have its id. Where either lacks it, the same cluster or resource is enough.
-- A row restates under some names, and is restated under others, so that rows meet by equal names alone.
later AS (
  SELECT
    usage_date, billing_period, cloud_account, account_id, workspace_id, name, max(lateness) AS latest,
    max(lateness) FILTER (NOT is_actual) AS latest_amortized, bool_or(is_amortized = 'true') AS any_amortized
  FROM standing, unnest([
    'id ' || machine_id,
    CASE WHEN cost IS NOT NULL THEN 'any ' || resource END,
    CASE WHEN cost IS NOT NULL THEN 'any cluster ' || cluster_tag END,
    CASE WHEN cost IS NOT NULL AND NOT has_own_id THEN 'idless ' || resource END,
    CASE WHEN cost IS NOT NULL AND NOT has_own_id THEN 'idless cluster ' || cluster_tag END,
    -- A line that named no resource may have become any other.
    CASE WHEN cost IS NOT NULL THEN 'any ' END,
    CASE WHEN cost IS NOT NULL AND NOT has_own_id THEN 'idless ' END
  ]) AS names (name)
  WHERE name IS NOT NULL
  GROUP BY ALL
),

restated AS (
  SELECT line
  FROM (
    SELECT standing.*, name
    FROM standing, unnest([
      'id ' || machine_id, if(has_own_id, 'idless ', 'any ') || resource, if(has_own_id, 'idless ', 'any ') || 'cluster ' || cluster_tag
    ]) AS names (name)
    WHERE cost IS NOT NULL
  ) AS old
  JOIN later AS new
    ON new.usage_date = old.usage_date AND new.billing_period = old.billing_period AND new.name = old.name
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
    SELECT standing.*, name FROM standing, unnest(list_distinct([resource, 'cluster ' || cluster_tag])) AS names (name)
    WHERE cost IS NOT NULL
  ) AS new
    ON new.usage_date = old.usage_date AND new.name = old.resource AND new.billing_period <= old.export_reach
    AND coalesce(new.account_id = old.account_id, true) AND coalesce(new.workspace_id = old.workspace_id, true)
),

-- Corrections alone take the row's place only where it was made of them.
outdone AS (
  SELECT if(bool_or(is_as_late) OVER of_old AND bool_or(is_on_time OR is_equal) OVER of_old, old_line, new_line) AS line
  FROM met
  WINDOW of_old AS (PARTITION BY old_line)
)

SELECT
  * EXCLUDE (line, is_remembered, is_actual, has_own_id, is_exempt, lateness, has_tags),
  line IN (FROM overwritten UNION FROM restated UNION FROM outdone) AS is_restated
FROM lines
