-- One row per bill, day and thing that is left out of the money, or hard to believe, as a note.
WITH usage AS (
  SELECT
    *,
    CASE
      WHEN NOT @is_billed THEN 'other_unit'
      WHEN NOT @is_product(bill_id)
        AND abs(CAST(usage_quantity AS DOUBLE)) > {{most_dbu_an_hour}} * (@hour_of(end_ms - start_ms - 1) + 1) THEN 'too_many'
    END AS odd_quantity,
    end_ms <= day_ms OR start_ms >= day_ms + @DAY_MS AS has_wrong_time
  FROM (
    SELECT
      *,
      CAST(unix_date(usage_date) AS BIGINT) * @DAY_MS AS day_ms, unix_millis(usage_start_time) AS start_ms,
      greatest(unix_millis(usage_end_time), unix_millis(usage_start_time) + 1) AS end_ms
    FROM {{scratch.usage_records}}
  ) AS timed
),

found AS (
  SELECT
    CASE WHEN n = 0 THEN odd_quantity WHEN has_wrong_time THEN 'wrong_time' END AS kind, usage_date, account_id, workspace_id, bill_id,
    CASE WHEN n = 0 AND odd_quantity = 'other_unit' THEN usage_unit ELSE source_file END AS detail,
    CASE WHEN n = 0 THEN usage_quantity ELSE 1 END AS quantity, CAST(NULL AS DECIMAL(38,18)) AS amount
  FROM (SELECT *, explode(sequence(0, 1)) AS n FROM usage WHERE odd_quantity IS NOT NULL OR has_wrong_time) AS odd
  UNION ALL
  SELECT 'other_currency', usage_date, account_id, workspace_id, bill_id, currency_code, NULL, cost
  FROM {{cloud_on_bills}} AS placed
  WHERE currency_code <> {{currency}} AND export_reach >= usage_date
)

SELECT
  kind, CAST(usage_date AS STRING) AS first_day, CAST(usage_date AS STRING) AS last_day,
  coalesce(account_id, '(unknown)') AS account_id, coalesce(workspace_id, '(unknown)') AS workspace_id, bill_id AS resource_id,
  CAST(CAST(sum(quantity) AS DECIMAL(38,6)) AS STRING) AS quantity, detail,
  CAST(CAST(sum(amount) AS DECIMAL(38,6)) AS STRING) AS amount
FROM found
WHERE kind IS NOT NULL AND usage_date >= {{from}} AND usage_date <= {{to}}
GROUP BY kind, usage_date, account_id, workspace_id, bill_id, detail
HAVING coalesce(sum(quantity), sum(amount)) <> 0
