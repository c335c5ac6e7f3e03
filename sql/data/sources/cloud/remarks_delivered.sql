-- DuckDB only. The remarks on files, each day from the one delivery that counts, as in deliveries.sql.
WITH reaching AS (
  SELECT source_file, max(usage_date) AS reach
  FROM (FROM {{scratch.cloud_sums}} WHERE line_class <> 'other')
  GROUP BY source_file
),

costed AS (
  SELECT DISTINCT source_file, usage_date, cloud_account FROM {{scratch.cloud_exports}}
  WHERE cost IS NOT NULL AND is_amortized IS DISTINCT FROM 'false'
)

SELECT * FROM ({{remarks}}) AS r JOIN reaching USING (source_file)
-- These two ask for another export, which may be there already.
WHERE remark NOT IN ('actual', 'no_tags') OR NOT EXISTS (
  FROM costed AS c WHERE c.usage_date = r.usage_date AND c.cloud_account IS NOT DISTINCT FROM r.cloud_account
)
QUALIFY rank() OVER (
  PARTITION BY usage_date, coalesce(billing_period, CAST(date_trunc('month', usage_date) AS DATE)), cloud_account, remark, line_type, currency_code
  ORDER BY reach DESC, source_file DESC
) = 1
