-- What a store at schema version 4 has beyond version-1.sql, with synthetic rows. Never edit it: it stands for old stores.
CREATE TABLE "membership_history" (
  user_name STRING, organizational_entity_name STRING, start_date DATE, organizational_entity_value STRING,
  share_percent DECIMAL(7,4), display_name STRING, source STRING, in_user_info BOOLEAN
);
CREATE TABLE "owner_rule" (
  warehouse_id STRING, user_name STRING, organizational_entity_name STRING, organizational_entity_value STRING,
  start_date DATE, end_date DATE
);
CREATE TABLE "alert_log" (
  channel STRING, alert_id STRING, month STRING, organizational_entity_name STRING,
  organizational_entity_value STRING, limit_kind STRING, alert_kind STRING, status STRING, alert STRING,
  updated_at TIMESTAMP, error STRING
);
CREATE TABLE "month_close" (
  month STRING, closed_at TIMESTAMP, reopened_at TIMESTAMP, reopen_reason STRING
);
CREATE TABLE "closed_statement_line" (
  month STRING, organizational_entity_name STRING, organizational_entity_value STRING, usage_month STRING,
  user_name STRING, display_name STRING, dbu DECIMAL(38,2), dbu_cost DECIMAL(38,2), cloud_cost DECIMAL(38,2),
  currency_code STRING
);
CREATE TABLE "access_object" (
  kind STRING, path STRING, detail STRING
);
CREATE TABLE "access_secret" (
  salt STRING
);

UPDATE schema_version SET version = 4;
INSERT INTO membership_history VALUES
  ('ann', 'department', '2000-01-01', 'Sales', 100, 'Synthetic analyst', 'file', true);
INSERT INTO owner_rule VALUES ('w1', '(idle)', 'department', 'Sales', '2000-01-01', '9999-12-31');
INSERT INTO month_close VALUES ('2026-02', '2026-03-03 06:00:00', NULL, NULL);
INSERT INTO closed_statement_line VALUES
  ('2026-02', 'department', 'Sales', '2026-02', 'ann', 'Synthetic analyst', 11, 5.5, NULL, 'USD');
