-- One row per cloud cost of a cluster or pool, and resource that it falls to. What matches nothing has no bill.
WITH matched AS (
  SELECT
    u.*, c.cloud, c.cloud_account, c.currency_code,
    @in_hundredths(CAST(c.cost AS DECIMAL(18,2))) AS cents,
    CAST(c.cost AS DECIMAL(36,18)) - CAST(c.cost AS DECIMAL(18,2)) AS below_cents,
    row_number() OVER (
      PARTITION BY u.usage_date, u.machine_type, u.machine_id, c.currency_code
      ORDER BY u.weight DESC, u.bill_id, u.resource_type, u.resource_id, u.workspace_id, u.account_id
    ) AS place
  FROM {{scratch.machine_costs}} c
  JOIN {{scratch.machine_users}} u ON u.usage_date = c.usage_date AND u.machine_type = c.machine_type AND u.machine_id = c.machine_id
),

first_users AS (
  SELECT
    *,
    row_number() OVER (
      PARTITION BY machine_type, machine_id
      ORDER BY usage_date, weight DESC, bill_id, resource_type, resource_id, workspace_id, account_id
    ) AS place
  FROM {{other_users}}
),

-- On a day without usage, a cluster's machines stay with what it ran. Those of a pool are nobody's.
left_over AS (
  SELECT
    c.*, coalesce(f.account_id, c.account_id) AS its_account, coalesce(f.workspace_id, c.workspace_id) AS its_workspace,
    f.machine_type = 'cluster' AS has_resource, f.bill_id, f.resource_type, f.resource_id
  FROM {{scratch.unused_machines}} c
  LEFT JOIN first_users f ON f.machine_type = c.machine_type AND f.machine_id = c.machine_id AND f.place = 1
),

-- The cloud accounts in which, on a day, all that can be told is this account's. A pool that no usage names, as one
-- that only keeps idle machines, is then this account's too.
homes AS (
  SELECT
    usage_date, cloud_account, max(account_id) AS home_account,
    CASE WHEN min(workspace_id) = max(workspace_id) THEN max(workspace_id) ELSE '(unknown)' END AS home_workspace
  FROM (
    SELECT usage_date, cloud_account, account_id, workspace_id FROM matched
    UNION ALL
    SELECT usage_date, cloud_account, its_account, its_workspace FROM left_over
    WHERE machine_type = 'cluster' OR its_workspace IS NOT NULL
    UNION ALL
    SELECT usage_date, coalesce(cloud_account, ''), account_id, workspace_id FROM {{scratch.cloud_records}}
    WHERE warehouse_id <> '' AND delivery IS NOT NULL
  ) AS neighbours
  GROUP BY usage_date, cloud_account
  HAVING count(workspace_id) = count(*) AND coalesce(min(account_id) = max(account_id), true)
)

SELECT
  usage_date, account_id, workspace_id, bill_id, resource_type, resource_id, cloud, currency_code,
  CAST(CAST(cents_part AS DECIMAL(18,0)) * 0.01 + CASE WHEN place = 1 THEN below_cents ELSE 0 END AS DECIMAL(38,18)) AS cost
FROM ({{split}}) AS split
UNION ALL
SELECT
  c.usage_date, coalesce(its_account, home_account), coalesce(its_workspace, home_workspace),
  CASE WHEN has_resource THEN bill_id WHEN coalesce(its_workspace, home_workspace) IS NOT NULL THEN @bill_of('CLOUD') END,
  CASE WHEN has_resource THEN resource_type ELSE machine_type END,
  CASE WHEN has_resource THEN resource_id ELSE machine_id END,
  cloud, currency_code, cost
FROM left_over c
LEFT JOIN homes h ON h.usage_date = c.usage_date AND h.cloud_account = c.cloud_account
UNION ALL
SELECT
  billing_date, account_id, workspace_id, @bill_of(product), resource_type, resource_id, cloud, currency_code,
  CAST(cloud_cost AS DECIMAL(38,18))
FROM {{table.cost_resource_day}} AS seen
WHERE billing_date >= {{from}} AND billing_date <= {{to}} AND cloud_cost IS NOT NULL AND NOT ({{forgotten}})
  AND billing_date IN (SELECT usage_date FROM {{scratch.days_as_stored}})
