-- One row per day, user and resource whose cost may have several payers under one entity name. A row too many
-- only makes the file larger. Asking the entity view instead would take a second pass over all of it.
SELECT DISTINCT billing_date AS divided_day, user_name AS divided_user, coalesce(resource_id, '') AS divided_resource
FROM {{table.payer_day}}
WHERE billing_date BETWEEN {{from}} AND {{to}}
GROUP BY billing_date, user_name, resource_id, dimension
HAVING min(coalesce(payer, '')) <> max(coalesce(payer, ''))
  OR min(coalesce(person_within, '-')) <> max(coalesce(person_within, '-'))
