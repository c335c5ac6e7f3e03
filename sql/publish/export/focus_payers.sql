-- Who pays each charge under one entity name, or each workload of it. The person who is split by percent outside
-- the tree is one payer, with an empty text.
SELECT whole, charge_key, payers, sum(dbu) AS dbu, sum(dbu_cost) AS dbu_cost, sum(cloud_cost) AS cloud_cost
FROM (
  SELECT
    {{whole}} AS whole,
    {{charge_key}} AS charge_key,
    coalesce(parents, '') || chr(31) || CASE WHEN split_user IS NULL THEN {{entity}} ELSE '' END AS payers,
    CAST(coalesce(dbu, 0) AS DECIMAL(18,2)) AS dbu,
    CAST(coalesce(dbu_cost, 0) AS DECIMAL(18,2)) AS dbu_cost,
    CAST(coalesce(cloud_cost, 0) AS DECIMAL(18,2)) AS cloud_cost
  FROM {{table.cost_entity_workload_day}} AS costs
  LEFT JOIN (
    SELECT DISTINCT user_name AS split_user, start_date, end_date
    FROM {{table.charged_membership}}
    WHERE {{stands_alone}} AND organizational_entity_name = {{name}} AND share_percent < 100
  ) AS split_users
    ON split_user = CASE WHEN costs.rule = '(person)' THEN lower(costs.user_name) END
    AND billing_date BETWEEN start_date AND end_date
  WHERE billing_date BETWEEN {{from}} AND {{to}} AND organizational_entity_name = {{name}} AND {{is_tagged}}
) AS paid
GROUP BY whole, charge_key, payers
