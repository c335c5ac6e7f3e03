-- The days whose usage has tags, while the store has none.
SELECT DISTINCT CAST(usage_date AS STRING) AS day
FROM {{scratch.usage_records}}
WHERE custom_tags IS NOT NULL AND usage_date >= {{from}} AND usage_date <= {{to}} AND usage_date NOT IN (
  SELECT billing_date FROM {{table.resource_tag}} WHERE billing_date >= {{from}} AND billing_date <= {{to}}
)
