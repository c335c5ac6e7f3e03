-- The workloads of some days, each with a key for its line, and with its part of the idle amounts of its row of cost.
WITH workloads AS (
  SELECT *, {{row_key}} AS row_key, CAST(shiftright({{line_key}}, 1) AS BIGINT) AS line_key FROM ({{workloads}}) AS w
),

idle AS (
  SELECT {{row_key}} AS row_key, @in_hundredths(max(idle_dbu)) AS row_idle_dbu, @in_hundredths(max(idle_cost)) AS row_idle_cost,
    @in_hundredths(max(abs(dbu))) AS row_dbu, @in_hundredths(max(abs(dbu_cost))) AS row_cost
  FROM ({{charges}}) AS c
  WHERE {{in_days}} AND coalesce(idle_dbu, idle_cost) IS NOT NULL
  GROUP BY {{row_key}}
),

cents AS (
  SELECT
    {{kept}}, workload_name, job_tags, row_key, line_key, row_idle_dbu, row_idle_cost, row_dbu, row_cost,
    @in_hundredths(CAST(dbu AS DECIMAL(18,2))) AS dbu, @in_hundredths(CAST(dbu_cost AS DECIMAL(18,2))) AS dbu_cost,
    @in_hundredths(CAST(cloud_cost AS DECIMAL(18,2))) AS cloud_cost,
    (coalesce(row_idle_dbu, 0) <> 0 OR coalesce(row_idle_cost, 0) <> 0)
      AND (@in_hundredths(CAST(abs(dbu) AS DECIMAL(18,2))) <> row_dbu
        OR coalesce(@in_hundredths(CAST(abs(dbu_cost) AS DECIMAL(18,2))) <> row_cost, false)) AS is_part
  FROM workloads
  LEFT JOIN idle USING (row_key)
)

SELECT {{kept}}, workload_name, job_tags, row_key, line_key, dbu, dbu_cost, cloud_cost, row_idle_dbu AS idle_dbu, row_idle_cost AS idle_cost
FROM cents
WHERE NOT is_part
UNION ALL
SELECT
  {{kept}}, workload_name, job_tags, row_key, line_key, dbu, dbu_cost, cloud_cost,
  @running_part(row_idle_dbu, abs(dbu), dbu_so_far, greatest(row_dbu, 1)),
  @running_part(row_idle_cost, abs(dbu_cost), cost_so_far, greatest(row_cost, 1))
FROM (
  SELECT *, CAST(sum(abs(dbu)) OVER so_far AS BIGINT) AS dbu_so_far, CAST(sum(abs(dbu_cost)) OVER so_far AS BIGINT) AS cost_so_far
  FROM cents
  WHERE is_part
  WINDOW so_far AS (PARTITION BY row_key ORDER BY {{in_order}} ROWS UNBOUNDED PRECEDING)
) AS parts
