-- Whether the window has a repeated statement id. Hashes are far cheaper to count than whole rows
-- are to compare, and a collision only sends the batch down the slower path.
SELECT count(*) > count(DISTINCT xxhash64(statement_id)) AS has_copies
FROM {{scratch.statements}}
WHERE statement_id IS NOT NULL
