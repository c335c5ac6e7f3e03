-- The rows of query_metric_day. A key of 0 stands for all users, or all origins.
-- The cost of some statements is the day's cost by their share of its work.
WITH sums AS (
  SELECT
    day_key, coalesce(person_key, 0) AS person, coalesce(origin_key, 0) AS origin,
    CAST(sum(statement_count) AS BIGINT) AS statement_count,
    {{each metrics}} CAST(sum({{metric}}) AS BIGINT) AS {{metric}} {{end}}
  FROM {{scratch.senders}}
  WHERE day_key IS NOT NULL
  GROUP BY GROUPING SETS ((day_key), (day_key, person_key), (day_key, person_key, origin_key))
),

durations AS (
  SELECT
    day_key, coalesce(person_key, 0) AS person, 0 AS origin,
    percentile_disc(0.5) WITHIN GROUP (ORDER BY duration_ms) AS median_ms,
    percentile_disc(0.95) WITHIN GROUP (ORDER BY duration_ms) AS p95_ms
  FROM (SELECT day_key, person_key, end_ms - start_ms AS duration_ms FROM {{scratch.timings}} WHERE day_key IS NOT NULL) AS timed
  GROUP BY GROUPING SETS ((day_key), (day_key, person_key))
),

alone AS (
  SELECT r.day_key, s.person_key AS person, CASE WHEN r.scenario = 'without_user' THEN 0 ELSE r.subject END AS origin, r.spared_ms, r.saving
  FROM {{scratch.replayed}} r
  JOIN {{scratch.senders}} s ON s.activity_key = r.subject
  WHERE r.scenario IN ('without_user', 'without_origin')
),

subjects AS (
  SELECT day_key, person, origin FROM sums
  UNION
  SELECT day_key, person, origin FROM alone
  UNION
  SELECT day_key, 0, 0 FROM {{scratch.replay_days}}
)

SELECT
  d.billing_date, d.account_id, d.workspace_id, d.warehouse_id,
  CASE WHEN k.person = 0 THEN 'warehouse' WHEN k.origin = 0 THEN 'user' ELSE 'origin' END AS level,
  person.user_name, origin.origin_type, origin.origin_name AS origin_id, d.warehouse_name,
  CASE
    WHEN k.person = 0 THEN CAST(d.cost AS DECIMAL(18,6))
    ELSE @scaled(d.cents * 10000, coalesce(s.work_ms, 0), nullif(whole.work_ms, 0)) * 0.000001
  END AS cost,
  d.currency_code,
  CASE WHEN d.is_observed THEN coalesce(s.statement_count, 0) END AS statement_count,
  s.duration_ms, p.median_ms AS median_duration_ms, p.p95_ms AS p95_duration_ms, s.work_ms,
  {{each symptoms}}
    CASE WHEN whole.{{symptom}}_known > 0 THEN s.{{symptom}}_count END AS {{symptom}}_count,
    CASE WHEN whole.{{symptom}}_known > 0 THEN
      @scaled(d.cents * 10000, s.{{symptom}}_work_ms, nullif(whole.work_ms, 0)) * 0.000001
    END AS {{symptom}}_cost
  {{end}},
  {{each measures}} CASE WHEN whole.{{symptom}}_known > 0 THEN s.{{metric}} END AS {{metric}} {{end}},
  a.spared_ms AS alone_ms, a.saving AS alone_cost,
  d.auto_stop_minutes, d.auto_stop_basis, d.is_serverless, d.base_clusters AS min_clusters,
  spare.spared_ms AS spare_cluster_ms, spare.saving AS spare_cluster_cost
FROM subjects k
JOIN {{scratch.replay_days}} d ON d.day_key = k.day_key
LEFT JOIN sums s ON s.day_key = k.day_key AND s.person = k.person AND s.origin = k.origin
LEFT JOIN (SELECT * FROM sums WHERE person = 0) whole ON whole.day_key = k.day_key
LEFT JOIN durations p ON p.day_key = k.day_key AND p.person = k.person AND p.origin = k.origin
LEFT JOIN alone a ON a.day_key = k.day_key AND a.person = k.person AND a.origin = k.origin
LEFT JOIN (SELECT * FROM {{scratch.replayed}} WHERE scenario = 'one_base_cluster') spare
  ON spare.day_key = k.day_key AND spare.subject = k.person
LEFT JOIN {{scratch.senders}} person ON person.activity_key = k.person
LEFT JOIN {{scratch.senders}} origin ON origin.activity_key = k.origin
