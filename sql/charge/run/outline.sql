-- The few stored bills that stand for all of them in plans and doubts: one for each day and way of being stored,
-- the first and last of each warehouse or product, all of the newest day, and any that may be in doubt.
WITH placed AS (
  SELECT
    *,
    row_number() OVER (
      PARTITION BY billing_date, settings, @is_product(bill_id), usage_row_count > 0, priced_row_count > 0,
        work_count > 0, dbu_cost IS NULL, cloud_cost IS NULL
      ORDER BY account_id, workspace_id, bill_id
    ) AS place,
    min(CASE WHEN usage_row_count > 0 THEN billing_date END) OVER (PARTITION BY bill_id) AS first_billed,
    max(CASE WHEN usage_row_count > 0 THEN billing_date END) OVER (PARTITION BY bill_id) AS last_billed
  FROM {{days}} AS all_days
)

SELECT {{day_facts}}
FROM placed d
WHERE place = 1 OR billing_date IN (first_billed, last_billed) OR idle_basis = 'unobserved' OR priced_row_count < usage_row_count
  OR {{is_waiting}}
