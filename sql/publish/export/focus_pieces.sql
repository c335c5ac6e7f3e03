-- The payers of each charge, once for its usage and once for its cloud cost. share_percent is only a weight.
-- Those that pay nothing of it are left out, unless all do.
SELECT
  whole, payers, quantity, cost,
  CASE WHEN has_cost THEN abs(cost) WHEN has_quantity THEN abs(quantity) ELSE 1 END AS share_percent
FROM (
  SELECT
    *,
    max(abs(cost)) OVER (PARTITION BY whole) > 0 AS has_cost,
    max(abs(quantity)) OVER (PARTITION BY whole) > 0 AS has_quantity,
    min(payers) OVER (PARTITION BY whole) AS first_payers
  FROM (
    SELECT
      kind || charge_key AS whole, payers,
      CAST(sum(CASE WHEN kind = 'cloud' THEN 0 ELSE dbu END) AS DECIMAL(19,8)) AS quantity,
      CAST(sum(CASE WHEN kind = 'cloud' THEN cloud_cost ELSE dbu_cost END) AS DECIMAL(19,8)) AS cost
    FROM ({{payers}}) AS paid
    CROSS JOIN (SELECT 'usage' AS kind UNION ALL SELECT 'cloud') AS kinds
    GROUP BY kind || charge_key, payers
  ) AS by_kind
) AS marked
WHERE cost <> 0 OR quantity <> 0 OR (NOT has_cost AND NOT has_quantity AND payers = first_payers)
