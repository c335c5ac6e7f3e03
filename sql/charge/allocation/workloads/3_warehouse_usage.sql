-- What is known of the usage behind those rows, in billionths. A warehouse's is given only on days on which it was
-- tagged anew: on any other, resource_tag has its tags.
SELECT billing_date, account_id, workspace_id, 'SQL' AS product, 'warehouse' AS resource_type, resource_id, '' AS identity_name,
  CAST(NULL AS STRING) AS data_object, custom_tags, dbu, dbu AS cost
FROM (
  SELECT
    usage_date AS billing_date, coalesce(account_id, '(unknown)') AS account_id, coalesce(workspace_id, '(unknown)') AS workspace_id,
    bill_id AS resource_id, coalesce(custom_tags, '{}') AS custom_tags, @in_billionths(sum(usage_quantity)) AS dbu,
    count(*) OVER (PARTITION BY usage_date, account_id, workspace_id, bill_id) AS set_count
  FROM {{scratch.usage_records}}
  WHERE usage_date >= {{from}} AND usage_date <= {{to}} AND NOT @is_product(bill_id) AND @is_billed
  GROUP BY usage_date, account_id, workspace_id, bill_id, coalesce(custom_tags, '{}')
  HAVING sum(usage_quantity) > 0
) AS sets
WHERE set_count > 1
