-- What a store at schema version 5 has beyond version-4.sql, with the rows that 0.2.0 wrote for one more synthetic day.
-- Never edit it: it stands for old stores.
CREATE SCHEMA seen;
CREATE TABLE alert_watch (
  subject STRING, first_day DATE
);
CREATE TABLE auto_stop_day (
  billing_date DATE, account_id STRING, workspace_id STRING, warehouse_id STRING, auto_stop_minutes INTEGER,
  saving DECIMAL(18,6), extra_starts BIGINT, currency_code STRING
);
CREATE TABLE cost_resource_day (
  billing_date DATE, account_id STRING, workspace_id STRING, cloud STRING, product STRING, resource_type STRING,
  resource_id STRING, resource_name STRING, user_name STRING, basis STRING, dbu DECIMAL(38,2), dbu_cost DECIMAL(38,2),
  cloud_cost DECIMAL(38,2), idle_cost DECIMAL(38,2), currency_code STRING
);
CREATE TABLE doubt (
  kind STRING, first_day DATE, last_day DATE, account_id STRING, workspace_id STRING, resource_id STRING,
  amount DECIMAL(38,2), message STRING
);
CREATE TABLE finance_entry (
  entry_id INTEGER, kind STRING, month STRING, posted_month STRING, organizational_entity_name STRING,
  organizational_entity_value STRING, amount DECIMAL(38,2), currency_code STRING, figure DECIMAL(17,10), note STRING,
  recorded_by STRING, recorded_at TIMESTAMP, withdrawn_by STRING, withdrawn_at TIMESTAMP
);
CREATE TABLE finding (
  kind STRING, resource_type STRING, resource_id STRING, resource_name STRING, user_name STRING, saving DECIMAL(38,2),
  cost_involved DECIMAL(38,2), currency_code STRING, evidence STRING, action STRING, account_id STRING,
  workspace_id STRING, first_day DATE, last_day DATE
);
CREATE TABLE governance_result (
  check_name STRING, checked_on DATE, first_day DATE, last_day DATE, row_type STRING, kind STRING, policy_name STRING,
  workspace_id STRING, resource_type STRING, resource_id STRING, resource_name STRING, subject STRING,
  expected STRING, found STRING, resource_count BIGINT, cost DECIMAL(38,2), currency_code STRING
);
CREATE TABLE product_day (
  billing_date DATE, account_id STRING, workspace_id STRING, product STRING, cloud STRING, dbu DECIMAL(38,2),
  dbu_cost DECIMAL(38,2), cloud_cost DECIMAL(38,2), currency_code STRING, unpriced_quantity DECIMAL(38,2),
  exact_quantity DECIMAL(38,18), usage_row_count BIGINT, priced_row_count BIGINT, last_usage_time TIMESTAMP,
  command_count BIGINT, busy_minutes INTEGER, described_count BIGINT, shares_from STRING, settings STRING
);
CREATE TABLE product_line (
  billing_date DATE, account_id STRING, workspace_id STRING, product STRING, sku_name STRING, usage_unit STRING,
  list_price DECIMAL(38,18), price DECIMAL(38,18), discount_percent DECIMAL(9,6), quantity DECIMAL(38,18),
  dbu_cost DECIMAL(38,18), currency_code STRING
);
CREATE TABLE query_metric_day (
  billing_date DATE, account_id STRING, workspace_id STRING, warehouse_id STRING, level STRING, user_name STRING,
  origin_type STRING, origin_id STRING, warehouse_name STRING, cost DECIMAL(18,6), currency_code STRING,
  statement_count BIGINT, duration_ms BIGINT, median_duration_ms BIGINT, p95_duration_ms BIGINT, work_ms BIGINT,
  failed_count BIGINT, failed_cost DECIMAL(18,6), spill_count BIGINT, spill_cost DECIMAL(18,6), queued_count BIGINT,
  queued_cost DECIMAL(18,6), cold_start_count BIGINT, cold_start_cost DECIMAL(18,6), poor_pruning_count BIGINT,
  poor_pruning_cost DECIMAL(18,6), large_scan_count BIGINT, large_scan_cost DECIMAL(18,6), spilled_bytes BIGINT,
  queued_ms BIGINT, cold_start_ms BIGINT, unpruned_files BIGINT, large_scan_bytes BIGINT, alone_ms BIGINT,
  alone_cost DECIMAL(18,6), auto_stop_minutes INTEGER, auto_stop_basis STRING, is_serverless BOOLEAN,
  min_clusters INTEGER, spare_cluster_ms BIGINT, spare_cluster_cost DECIMAL(18,6)
);
CREATE TABLE resource_metric_day (
  billing_date DATE, account_id STRING, workspace_id STRING, resource_type STRING, resource_id STRING, run_id STRING,
  resource_name STRING, cost DECIMAL(18,6), currency_code STRING, running_minutes INTEGER, idle_minutes INTEGER,
  idle_cost DECIMAL(18,6), cpu_percent DECIMAL(18,2), memory_percent DECIMAL(18,2), workers INTEGER,
  needed_workers INTEGER, auto_termination_minutes INTEGER, result_state STRING, all_purpose_cost DECIMAL(18,6),
  all_purpose_premium DECIMAL(18,6), request_count BIGINT, input_tokens BIGINT, output_tokens BIGINT
);
CREATE TABLE resource_tag (
  billing_date DATE, account_id STRING, workspace_id STRING, resource_type STRING, resource_id STRING, tag_key STRING,
  tag_value STRING
);
CREATE TABLE run_note (
  kind STRING, first_day DATE, last_day DATE, account_id STRING, workspace_id STRING, resource_id STRING,
  quantity DECIMAL(38,6), detail STRING
);
CREATE TABLE tag_rule (
  organizational_entity_name STRING, tag_key STRING, place INTEGER, tag_value STRING,
  organizational_entity_value STRING
);
CREATE TABLE workspace (
  workspace_id STRING, workspace_name STRING
);
CREATE TABLE seen.clean_days (
  day DATE
);
CREATE TABLE seen.cloud_cost (
  record_id STRING, account_id STRING, workspace_id STRING, warehouse_id STRING, cloud STRING, usage_date DATE,
  cost DECIMAL(38,18), currency_code STRING, cluster_id STRING, instance_pool_id STRING, export_reach DATE
);
CREATE TABLE seen.clusters (
  account_id STRING, workspace_id STRING, cluster_id STRING, cluster_name STRING, owned_by STRING,
  cluster_source STRING, auto_termination_minutes INTEGER, change_time TIMESTAMP, delete_time TIMESTAMP
);
CREATE TABLE seen.commands (
  account_id STRING, workspace_id STRING, event_id STRING, event_date DATE, event_time TIMESTAMP, service_name STRING,
  action_name STRING, user_name STRING, cluster_id STRING, command_id STRING, notebook_id STRING, job_id STRING,
  run_id STRING, status STRING, execution_seconds DECIMAL(18,6)
);
CREATE TABLE seen.events (
  account_id STRING, workspace_id STRING, warehouse_id STRING, event_type STRING, cluster_count INTEGER,
  event_time TIMESTAMP
);
CREATE TABLE seen.files (
  stamp STRING
);
CREATE TABLE seen.jobs (
  account_id STRING, workspace_id STRING, job_id STRING, job_name STRING, run_as STRING, run_as_user_name STRING,
  creator_id STRING, creator_user_name STRING, tags STRING, change_time TIMESTAMP, delete_time TIMESTAMP
);
CREATE TABLE seen.pipelines (
  account_id STRING, workspace_id STRING, pipeline_id STRING, pipeline_name STRING, run_as STRING, created_by STRING,
  change_time TIMESTAMP, delete_time TIMESTAMP
);
CREATE TABLE seen.statements (
  billing_date DATE, account_id STRING, workspace_id STRING, warehouse_id STRING, is_own BOOLEAN,
  fingerprints BIGINT[]
);
CREATE TABLE seen.task_runs (
  account_id STRING, workspace_id STRING, job_id STRING, run_id STRING, period_start_time TIMESTAMP,
  period_end_time TIMESTAMP, result_state STRING, job_run_id STRING, task_key STRING, compute_ids STRING
);
CREATE TABLE seen.usage (
  record_id STRING, record_type STRING, account_id STRING, workspace_id STRING, warehouse_id STRING, sku_name STRING,
  cloud STRING, usage_unit STRING, usage_date DATE, usage_start_time TIMESTAMP, usage_end_time TIMESTAMP,
  usage_quantity DECIMAL(38,18), ingestion_date DATE, billing_origin_product STRING, resource_type STRING,
  resource_id STRING, resource_name STRING, identity_name STRING, cluster_id STRING, instance_pool_id STRING,
  custom_tags STRING
);
CREATE TABLE seen.warehouses (
  account_id STRING, workspace_id STRING, warehouse_id STRING, warehouse_name STRING, auto_stop_minutes INTEGER,
  min_clusters INTEGER, change_time TIMESTAMP
);
ALTER TABLE budget ADD COLUMN total_cost_limit DECIMAL(38,2);
ALTER TABLE budget ADD COLUMN period STRING;
ALTER TABLE closed_statement_line ADD COLUMN product STRING;
ALTER TABLE closed_statement_line ADD COLUMN component STRING;
ALTER TABLE closed_statement_line ADD COLUMN note STRING;
ALTER TABLE closed_statement_line ADD COLUMN added_amount DECIMAL(38,2);
ALTER TABLE month_close ADD COLUMN force_reason STRING;
ALTER TABLE month_close ADD COLUMN overridden STRING;
ALTER TABLE month_close ADD COLUMN closed_by STRING;
ALTER TABLE month_close ADD COLUMN spread STRING;
ALTER TABLE month_close ADD COLUMN markup_percent DECIMAL(17,10);
ALTER TABLE month_close ADD COLUMN reporting_currency STRING;
ALTER TABLE month_close ADD COLUMN exchange_rate DECIMAL(17,10);
ALTER TABLE warehouse_day ADD COLUMN last_usage_time TIMESTAMP;
ALTER TABLE warehouse_day ADD COLUMN shares_from STRING;
ALTER TABLE warehouse_day ADD COLUMN auto_stop_minutes INTEGER;
ALTER TABLE warehouse_day ADD COLUMN auto_stop_basis STRING;

UPDATE schema_version SET version = 5;
UPDATE "checkpoint" SET last_processed_date = '2026-02-03';
UPDATE computed_range SET last_day = '2026-02-03';
INSERT INTO run_log VALUES ('run-2', 'run', '2026-02-04 06:00:00', '2026-02-04 06:00:02', 'succeeded', '1 day', '0.2.0');
INSERT INTO bill_line VALUES
  ('2026-02-03', 'account-1', '1234567890123456', 'w1', 'PREMIUM_SQL_PRO_COMPUTE', 1, 1, 0, 4, 4, 'USD');
INSERT INTO cost_agg_day VALUES
  ('ann', 'id-ann', 'AWS', '2026-02-03', 'account-1', 'w1', '1234567890123456', 4, 4, 2, 'USD', 100, 3.93, 3.93, 1,
    'daily');
INSERT INTO cost_origin_day VALUES
  ('2026-02-03', 'account-1', '1234567890123456', 'w1', 'ann', 'application', 'Databricks SQL Editor', 'AWS', 4, 4,
    2, 'USD', 1);
INSERT INTO cost_resource_day VALUES
  ('2026-02-03', 'account-1', '1234567890123456', 'AWS', 'ALL_PURPOSE', 'cluster', 'c1', 'Shared cluster', 'ann',
    'measured', 3, 3, NULL, 2.9, 'USD'),
  ('2026-02-03', 'account-1', '1234567890123456', 'AWS', 'SQL', 'warehouse', 'w1', NULL, '(unattributed)', 'none', 0,
    NULL, NULL, NULL, 'USD');
INSERT INTO doubt VALUES
  ('mixed_settings', '2026-02-02', '2026-02-02', NULL, NULL, NULL, NULL,
    'Only the warehouses were charged on this day, and the whole account on others of the month. Export all the usage of this day, and run with "scope: account".'),
  ('other_currency', '2026-02-03', '2026-02-03', 'account-1', '1234567890123456', 'w1', NULL,
    'Cloud cost of 1.00 EUR is left out, since the store is in another currency. Convert it in its source, and run again.'),
  ('unpriced', '2026-02-03', '2026-02-03', 'account-1', '1234567890123456', 'product:SQL', NULL,
    '7.00 units have no USD price, so nothing is charged for them. Export the prices again, or check pricing.currency, and run again.');
INSERT INTO product_day VALUES
  ('2026-02-03', 'account-1', '1234567890123456', 'ALL_PURPOSE', 'AWS', 3, 3, NULL, 'USD', 0, 3, 1, 1,
    '2026-02-03 11:00:00', 1, 1, 1, 'history',
    '{"allocation":{"method":"daily","idle":"shared","weights":{"total_task_duration_ms":"1"},"auto_stop_minutes":10},"pricing":{"currency":"USD","discounts":[]},"scope":"account"}'),
  ('2026-02-03', 'account-1', '1234567890123456', 'SQL', 'AWS', 0, NULL, NULL, 'USD', 7, 7, 1, 0,
    '2026-02-03 11:00:00', 0, 0, 0, 'history',
    '{"allocation":{"method":"daily","idle":"shared","weights":{"total_task_duration_ms":"1"},"auto_stop_minutes":10},"pricing":{"currency":"USD","discounts":[]},"scope":"account"}');
INSERT INTO product_line VALUES
  ('2026-02-03', 'account-1', '1234567890123456', 'ALL_PURPOSE', 'PREMIUM_SQL_PRO_COMPUTE', 'DBU', 1, 1, 0, 3, 3,
    'USD'),
  ('2026-02-03', 'account-1', '1234567890123456', 'SQL', 'PREMIUM_SQL_PRO_COMPUTE', 'GB', NULL, NULL, 0, 7, NULL,
    'USD');
INSERT INTO resource_tag VALUES
  ('2026-02-03', 'account-1', '1234567890123456', 'cluster', 'c1', 'team', 'ml');
INSERT INTO run_note VALUES
  ('covered', '2026-02-03', '2026-02-03', NULL, NULL, NULL, NULL, 'account'),
  ('covered', '2026-02-03', '2026-02-03', NULL, NULL, NULL, NULL, 'cloud_cost'),
  ('covered', '2026-02-03', '2026-02-03', NULL, NULL, NULL, NULL, 'commands'),
  ('covered', '2026-02-03', '2026-02-03', NULL, NULL, NULL, NULL, 'events'),
  ('covered', '2026-02-03', '2026-02-03', NULL, NULL, NULL, NULL, 'history'),
  ('covered', '2026-02-03', '2026-02-03', NULL, NULL, NULL, NULL, 'usage'),
  ('other_currency', '2026-02-03', '2026-02-03', 'account-1', '1234567890123456', 'w1', 1, 'EUR'),
  ('reached', '2026-02-03', '2026-02-03', NULL, NULL, NULL, NULL, 'system.query.history'),
  ('worked', '2026-02-03', '2026-02-03', 'account-1', '1234567890123456', 'w2', 1770148800000, 'late');
INSERT INTO warehouse_day VALUES
  ('2026-02-03', 'account-1', '1234567890123456', 'w1', 'Shared', 'AWS', 4, 4, 2, 'USD', 3.93, 3.93, 0, 4, 1, 1, 1,
    '2026-02-03 10:00:01', 1, 1, 0, 'measured', NULL, 'daily',
    '{"allocation":{"method":"daily","idle":"shared","weights":{"total_task_duration_ms":"1"},"auto_stop_minutes":10},"pricing":{"currency":"USD","discounts":[]},"scope":"account"}',
    '2026-02-03 11:00:00', 'history', 10, 'known');
INSERT INTO workspace VALUES
  ('1234567890123456', 'Production');
INSERT INTO seen.clean_days VALUES
  ('2026-02-02'),
  ('2026-02-03');
INSERT INTO seen.cloud_cost VALUES
  (NULL, 'account-1', '1234567890123456', 'w1', 'AWS', '2026-02-03', 1, 'EUR', NULL, NULL, '2026-02-03'),
  (NULL, 'account-1', '1234567890123456', 'w1', 'AWS', '2026-02-03', 2, 'USD', NULL, NULL, '2026-02-03');
INSERT INTO seen.clusters VALUES
  ('account-1', '1234567890123456', 'c1', 'Shared cluster', 'owner@example.com', 'UI', 30, '2020-01-01 00:00:00',
    NULL);
INSERT INTO seen.commands VALUES
  ('account-1', '1234567890123456', 'event-1', '2026-02-03', '2026-02-03 10:00:01', 'notebook', 'runCommand', 'ann',
    'c1', 'command-1', 'n1', NULL, NULL, 'finished', 1);
INSERT INTO seen.events VALUES
  ('account-1', '1234567890123456', 'w1', 'RUNNING', 1, '2026-02-03 10:00:00');
INSERT INTO seen.files VALUES
  ('hash 10859959290893185328'),
  ('history.jsonl 1062 1770184800000000000 1770184800000000000');
INSERT INTO seen.statements VALUES
  ('2026-02-03', 'account-1', '1234567890123456', 'w1', true, [7838632709395364]),
  ('2026-02-03', 'account-1', '1234567890123456', 'w2', true, [3638108501068196]);
INSERT INTO seen.usage VALUES
  ('record-1', 'ORIGINAL', 'account-1', '1234567890123456', 'w1', 'PREMIUM_SQL_PRO_COMPUTE', 'AWS', 'DBU',
    '2026-02-03', '2026-02-03 10:00:00', '2026-02-03 11:00:00', 4, '2026-02-04', 'SQL', 'warehouse', 'w1', NULL, NULL,
    NULL, NULL, NULL),
  ('record-2', 'ORIGINAL', 'account-1', '1234567890123456', 'w1', 'PREMIUM_SQL_PRO_COMPUTE', 'AWS', 'GB',
    '2026-02-03', '2026-02-03 10:00:00', '2026-02-03 11:00:00', 7, NULL, 'SQL', 'warehouse', 'w1', NULL, NULL, NULL,
    NULL, NULL),
  ('record-3', 'ORIGINAL', 'account-1', '1234567890123456', NULL, 'PREMIUM_SQL_PRO_COMPUTE', 'AWS', 'DBU',
    '2026-02-03', '2026-02-03 10:00:00', '2026-02-03 11:00:00', 3, NULL, 'ALL_PURPOSE', 'cluster', 'c1', NULL, NULL,
    'c1', NULL, '{"team":"ml"}');
INSERT INTO seen.warehouses VALUES
  ('account-1', '1234567890123456', 'w1', 'Shared', 10, NULL, '2020-01-01 00:00:00');

-- The other kinds of note that 0.2.0 writes.
INSERT INTO run_note VALUES
  ('covered', '2026-02-02', '2026-02-02', NULL, NULL, NULL, NULL, 'usage'),
  ('covered', '2026-02-02', '2026-02-02', NULL, NULL, NULL, NULL, 'history'),
  ('reset', '2026-01-20', '2026-01-21', NULL, NULL, NULL, NULL, NULL),
  ('reset', '2026-02-04', '2026-02-05', NULL, NULL, NULL, NULL, 'checkpoint'),
  ('recount', '2026-02-02', '2026-02-02', NULL, NULL, NULL, NULL, NULL),
  ('ingested', '2026-02-04', '2026-02-04', NULL, NULL, NULL, NULL, 'system.billing.usage'),
  ('worked', '2026-02-04', '2026-02-04', 'account-1', '1234567890123456', 'w1', 1770199200000, NULL),
  ('new_bill', '2026-02-03', '2026-02-03', 'account-1', '1234567890123456', 'w1', 1.25, NULL),
  ('moved_bill', '2026-02-03', '2026-02-03', 'account-1', '1234567890123456', 'w1', NULL, NULL),
  ('kept_bill', '2026-02-02', '2026-02-02', 'account-1', '1234567890123456', 'w1', NULL, NULL),
  ('new_history', '2026-02-02', '2026-02-02', 'account-1', '1234567890123456', 'w1', 5.5, NULL),
  ('new_detail', '2026-02-03', '2026-02-03', 'account-1', '1234567890123456', 'w1', NULL, NULL),
  ('other_unit', '2026-02-02', '2026-02-02', 'account-1', '1234567890123456', 'w1', 7, 'GB'),
  ('too_many', '2026-02-02', '2026-02-02', 'account-1', '1234567890123456', 'w1', 60000, 'usage.csv'),
  ('wrong_time', '2026-02-02', '2026-02-02', 'account-1', '1234567890123456', 'w1', 1, 'usage.csv');
