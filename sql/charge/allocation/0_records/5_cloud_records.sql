-- One row per row of cloud cost that counts, each once, however many exports have it.
WITH numbered AS (
  SELECT
    *,
    bool_and(record_id IS NOT NULL) OVER (PARTITION BY usage_date, account_id, workspace_id, resource) AS all_have_ids,
    row_number() OVER (
      PARTITION BY source_file, usage_date, account_id, workspace_id, resource, billing_period, cloud_account, machine_id,
        cost, currency_code
      ORDER BY record_id
    ) AS number_in_export
  FROM {{scratch.cloud_lines}} AS judged
  WHERE counts
),

-- Without ids, equal rows within one export all count, so a row counts as often as the export that has it most.
copies AS (
  SELECT
    *,
    row_number() OVER (
      PARTITION BY
        usage_date, account_id, workspace_id, resource,
        CASE WHEN all_have_ids THEN record_id ELSE concat_ws(
          '|', CAST(billing_period AS STRING), cloud_account, machine_id, CAST(cost AS STRING), currency_code,
          CAST(number_in_export AS STRING)
        ) END
      ORDER BY export_reach DESC, source_file = @REMEMBERED, cost DESC, source_file
    ) AS copy_place
  FROM numbered
)

SELECT CASE WHEN all_have_ids THEN record_id END AS record_id, {{each others}} {{name}} {{end}}, resource
FROM copies
WHERE copy_place = 1
