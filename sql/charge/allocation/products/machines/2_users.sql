-- One row per day, resource and one of some clusters or pools that it ran on, weighed by its DBUs.
-- An AI call names the cluster that made it, but does not run there.
WITH running AS (
  SELECT *, explode(sequence(0, 1)) AS is_pool
  FROM {{usage}} AS usage_rows
  WHERE usage_date >= {{from}} AND usage_date <= {{to}} AND @is_product(bill_id) AND resource_type NOT IN ('endpoint', 'product')
    AND (cluster_id <> '' OR instance_pool_id <> '') AND {{any_machines}}
)

SELECT
  usage_date, account_id, workspace_id, bill_id, resource_type, resource_id, machine_type, machine_id,
  greatest(@in_billionths(sum(CASE WHEN upper(coalesce(usage_unit, 'DBU')) = 'DBU' THEN usage_quantity ELSE 0 END)), 0) AS weight
FROM (
  SELECT
    *,
    CASE WHEN is_pool = 0 THEN 'cluster' ELSE 'pool' END AS machine_type,
    CASE WHEN is_pool = 0 THEN cluster_id ELSE instance_pool_id END AS machine_id
  FROM running
) AS on_machines
WHERE machine_id IN (SELECT machine_id FROM {{machines}} AS wanted)
GROUP BY usage_date, account_id, workspace_id, bill_id, resource_type, resource_id, machine_type, machine_id
