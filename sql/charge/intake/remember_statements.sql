-- DuckDB only. Adds the statements just compared to those that are remembered. Lists are kept short,
-- since a run rewrites the row groups that hold its days.
CREATE OR REPLACE TEMP TABLE {{scratch.fuller_days}} AS
SELECT DISTINCT billing_date, account_id, workspace_id, warehouse_id
FROM {{scratch.changed_statements}}
WHERE remembered IS NULL OR delivered > remembered
EXCEPT FROM {{scratch.forgotten}};

DELETE FROM {{seen}} s USING (FROM {{scratch.fuller_days}} UNION ALL FROM {{scratch.forgotten}}) f
WHERE s.billing_date >= {{from}} AND s.billing_date = f.billing_date AND s.account_id = f.account_id
  AND s.workspace_id = f.workspace_id AND s.warehouse_id = f.warehouse_id;

INSERT INTO {{seen}}
SELECT billing_date, account_id, workspace_id, warehouse_id, is_own, list(greatest(delivered, remembered))
FROM {{scratch.changed_statements}}
SEMI JOIN {{scratch.fuller_days}} USING (billing_date, account_id, workspace_id, warehouse_id)
GROUP BY billing_date, account_id, workspace_id, warehouse_id, is_own, @identity_in(greatest(delivered, remembered)) % 64
ORDER BY billing_date;

-- Unlike amounts, fingerprints are worth bit-packing.
RESET disabled_compression_methods;
INSERT INTO {{seen}}
SELECT * FROM {{scratch.fingerprints}}
ANTI JOIN (SELECT * EXCLUDE (is_own, fingerprints) FROM {{scratch.remembered_lists}} UNION FROM {{scratch.unaccounted}})
  USING (billing_date, account_id, workspace_id, warehouse_id);
SET disabled_compression_methods = 'bitpacking'
