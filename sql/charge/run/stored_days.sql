-- One row per stored bill in a range, with the sums of its charges and the counts it was built from.
WITH sums AS (
  SELECT
    billing_date, account_id, workspace_id, bill_id,
    sum(dbu) AS dbu, sum(dbu_cost) AS dbu_cost, sum(cloud_cost) AS cloud_cost, bool_and(is_adopted) AS adopted
  FROM {{charges}} AS c
  WHERE billing_date >= {{from}} AND billing_date <= {{to}}
  GROUP BY billing_date, account_id, workspace_id, bill_id
)

SELECT
  {{day_facts}},
  coalesce(s.adopted, false) AS adopted,
  CAST(s.dbu AS STRING) AS rows_dbu, CAST(s.dbu_cost AS STRING) AS rows_dbu_cost,
  CAST(s.cloud_cost AS STRING) AS rows_cloud_cost,
  s.dbu IS DISTINCT FROM d.dbu OR s.dbu_cost IS DISTINCT FROM d.dbu_cost OR s.cloud_cost IS DISTINCT FROM d.cloud_cost AS torn
FROM sums s
FULL JOIN (SELECT * FROM {{days}} AS all_days WHERE billing_date >= {{from}} AND billing_date <= {{to}}) d
  USING (billing_date, account_id, workspace_id, bill_id)
