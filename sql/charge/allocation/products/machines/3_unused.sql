-- The cloud cost of clusters and pools on days on which no usage names them.
SELECT * FROM {{scratch.machine_costs}} c
WHERE NOT EXISTS (
  SELECT 1 FROM {{scratch.machine_users}} u
  WHERE u.usage_date = c.usage_date AND u.machine_type = c.machine_type AND u.machine_id = c.machine_id
)
