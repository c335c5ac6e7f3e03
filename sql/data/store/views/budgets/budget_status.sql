-- One row per stored month, entity, period and limit. Nothing here reads the clock.
-- The forecast adds to the cost so far, for each day left, the mean weekday or weekend day of the last 14
-- complete days. Means are held in 2520ths of a cent, which any count of days up to 10 divides exactly.
-- Spark plans a step anew for each mention, so each is mentioned once, and windows stand in for joins.
WITH calendar AS (
  -- It runs to the end of the last stored year.
  SELECT
    *,
    count(CASE WHEN calendar_day BETWEEN recent_from AND through_date AND NOT weekend THEN 1 END) OVER () AS weekdays,
    count(CASE WHEN calendar_day BETWEEN recent_from AND through_date AND weekend THEN 1 END) OVER () AS weekend_days
  FROM (
    SELECT
      first_month_day + CAST(day_number AS INT) AS calendar_day, (unix_date(first_month_day) + day_number + 3) % 7 >= 5 AS weekend,
      greatest(first_day, through_date - 13) AS recent_from, through_date, first_month_day, last_stored_day
    FROM (
      SELECT *, explode(sequence(0, unix_date(make_date(year(last_stored_day), 12, 31)) - unix_date(first_month_day))) AS day_number
      FROM (
        SELECT first_day, last_day AS last_stored_day, through_date, make_date(year(first_day), month(first_day), 1) AS first_month_day
        FROM ({{stored_days}}) AS stored_days
        WHERE first_day IS NOT NULL
      ) AS stored
    ) AS numbered
  ) AS dated
),

-- Each day as a part of its month, its quarter and its year.
period_days AS (
  SELECT
    *,
    make_date(year(calendar_day), first_month, 1) AS period_start,
    last_day(make_date(year(calendar_day), first_month + month_count - 1, 1)) AS period_end
  FROM (
    SELECT *, month(calendar_day) - (month(calendar_day) - 1) % month_count AS first_month
    FROM calendar
    CROSS JOIN (VALUES ('month', 1), ('quarter', 3), ('year', 12)) AS periods (period, month_count)
  ) AS placed
),

-- The budget in effect on the last day of the period, else the latest one in effect during it.
ranked_budgets AS (
  SELECT
    days.*, entity_name, entity_value, dbu_cost_limit, cloud_cost_limit, total_cost_limit, currency_code,
    row_number() OVER (
      PARTITION BY entity_name, entity_value, days.period, calendar_day
      ORDER BY
        CASE WHEN end_date < period_end THEN 1 ELSE 0 END, start_date DESC NULLS LAST,
        dbu_cost_limit NULLS LAST, cloud_cost_limit NULLS LAST, total_cost_limit NULLS LAST, currency_code NULLS LAST
    ) AS place
  FROM ({{budget_rows}}) AS budgets
  JOIN period_days AS days
    ON budgets.period = days.period AND start_date <= period_end AND coalesce(end_date, period_end) >= period_start
  WHERE period_start <= last_stored_day
),

-- A row for each day of a limit, and one without a limit for each day of cost.
entries AS (
  SELECT
    entity_name, entity_value, limit_kind, calendar_day, period, period_start, period_end, currency_code,
    CASE limit_kind WHEN 'dbu' THEN dbu_cost_limit WHEN 'cloud' THEN cloud_cost_limit ELSE total_cost_limit END AS cost_limit,
    recent_from, through_date, weekdays, weekend_days, first_month_day, last_stored_day,
    CAST(NULL AS DECIMAL(38,0)) AS own_cents, CAST(NULL AS STRING) AS own_first_currency, CAST(NULL AS STRING) AS own_last_currency
  FROM ranked_budgets
  CROSS JOIN (VALUES ('dbu'), ('cloud'), ('total')) AS kinds (limit_kind)
  WHERE place = 1
  UNION ALL
  SELECT
    organizational_entity_name, organizational_entity_value, limit_kind, billing_date, NULL, NULL, NULL, NULL,
    NULL, NULL, NULL, NULL, NULL, NULL, NULL,
    CAST(
      CASE limit_kind
        WHEN 'dbu' THEN dbu_cost
        WHEN 'cloud' THEN cloud_cost
        ELSE coalesce(dbu_cost + cloud_cost, dbu_cost, cloud_cost)
      END * 100 AS DECIMAL(38,0)
    ),
    first_currency, last_currency
  FROM (
    SELECT
      billing_date, organizational_entity_name, organizational_entity_value, sum(dbu_cost) AS dbu_cost, sum(cloud_cost) AS cloud_cost,
      min(currency_code) AS first_currency, max(currency_code) AS last_currency
    FROM {{table.cost_entity_day}}
    GROUP BY billing_date, organizational_entity_name, organizational_entity_value
  ) AS daily
  CROSS JOIN (VALUES ('dbu'), ('cloud'), ('total')) AS kinds (limit_kind)
),

marked AS (
  SELECT
    *,
    (unix_date(calendar_day) + 3) % 7 >= 5 AS weekend,
    own_cents IS NOT NULL AND calendar_day BETWEEN max(recent_from) OVER of_limit AND max(through_date) OVER of_limit AS recent
  FROM entries
  WHERE period IS NULL OR cost_limit IS NOT NULL
  WINDOW of_limit AS (PARTITION BY entity_name, entity_value, limit_kind)
),

with_cost AS (
  SELECT
    *,
    count(CASE WHEN period IS NULL THEN 1 END) OVER of_day AS cost_count, max(own_cents) OVER of_day AS cents,
    min(own_first_currency) OVER of_day AS first_currency, max(own_last_currency) OVER of_day AS last_currency,
    sum(CASE WHEN recent THEN CASE WHEN weekend THEN 0 ELSE own_cents END END) OVER of_limit AS weekday_cents,
    sum(CASE WHEN recent THEN CASE WHEN weekend THEN own_cents ELSE 0 END END) OVER of_limit AS weekend_cents,
    min(CASE WHEN recent THEN own_first_currency END) OVER of_limit AS first_recent_currency,
    max(CASE WHEN recent THEN own_last_currency END) OVER of_limit AS last_recent_currency
  FROM marked
  WINDOW
    of_limit AS (PARTITION BY entity_name, entity_value, limit_kind),
    of_day AS (PARTITION BY entity_name, entity_value, limit_kind, calendar_day)
),

limit_days AS (
  SELECT
    *,
    CASE
      WHEN calendar_day <= through_date THEN coalesce(cents, 0) * 2520
      -- A day past the last complete one may be stored in part already.
      ELSE greatest(
        coalesce(cents, 0) * 2520,
        CASE WHEN coalesce(currency_code IN (first_recent_currency, last_recent_currency), true)
          THEN coalesce(CASE WHEN weekend THEN weekend_mean END, weekday_mean, weekend_mean, 0)
          ELSE 0
        END,
        0
      )
    END AS expected
  FROM (
    SELECT
      *,
      div(CAST(weekday_cents * 2520 AS DECIMAL(38,0)), nullif(weekdays, 0)) AS weekday_mean,
      div(CAST(weekend_cents * 2520 AS DECIMAL(38,0)), nullif(weekend_days, 0)) AS weekend_mean
    FROM with_cost
    WHERE period IS NOT NULL
  ) AS with_means
),

running AS (
  SELECT
    *,
    div(CAST(so_far + CASE WHEN so_far < 0 THEN -1260 ELSE 1260 END AS DECIMAL(38,0)), 2520) * 0.01 AS cost_so_far
  FROM (
    SELECT
      *,
      sum(expected) OVER (
        PARTITION BY period, period_start, entity_name, entity_value, limit_kind
        ORDER BY calendar_day NULLS FIRST ROWS UNBOUNDED PRECEDING
      ) AS so_far
    FROM limit_days
  ) AS summed
),

-- Months with cost, but none from the cloud: there it is unknown rather than 0.
cloudless_months AS (
  SELECT last_day(billing_date) AS month_end
  FROM (
    SELECT billing_date, cloud_cost FROM {{table.cost_agg_day}} UNION ALL SELECT billing_date, cloud_cost FROM {{table.cost_resource_day}}
  ) AS charged
  GROUP BY last_day(billing_date)
  HAVING count(cloud_cost) = 0
),

totals AS (
  SELECT
    period, period_start, period_end, entity_name, entity_value, limit_kind, cost_limit,
    coalesce(currency_code, min(first_currency)) AS currency_code,
    least(through_date, period_end) AS through_date,
    max(first_month_day) AS first_month_day, max(last_stored_day) AS last_stored_day,
    CAST(
      CASE
        -- Amounts in another currency are never held against a limit.
        WHEN min(first_currency) <> max(last_currency) OR min(first_currency) <> currency_code THEN NULL
        WHEN sum(cost_count) > 0 THEN sum(cents)
        WHEN limit_kind <> 'cloud' OR count(month_end) = 0 THEN 0
      END AS BIGINT
    ) AS spent_cents,
    max(CASE WHEN calendar_day = period_end THEN cost_so_far END) AS forecast,
    min(CASE WHEN cost_so_far > cost_limit THEN calendar_day END) AS overrun_date
  FROM running
  LEFT JOIN cloudless_months ON month_end = last_day(calendar_day)
  GROUP BY
    period, period_start, period_end, entity_name, entity_value, limit_kind, cost_limit, currency_code, through_date
)

SELECT
  substr(CAST(month_start AS STRING), 1, 7) AS month,
  entity_name AS organizational_entity_name,
  entity_value AS organizational_entity_value,
  limit_kind,
  CAST(spent_cents * 0.01 AS DECIMAL(38,2)) AS spent,
  cost_limit,
  CAST(
    div(
      CAST(CAST(spent_cents AS DECIMAL(38,0)) * 20000 + cost_limit * CASE WHEN spent_cents < 0 THEN -100 ELSE 100 END
        AS DECIMAL(38,0)),
      CAST(nullif(cost_limit, 0) * 200 AS DECIMAL(38,0))
    ) * 0.01 AS DECIMAL(38,2)
  ) AS percent_used,
  CAST(CASE WHEN spent_cents IS NOT NULL THEN forecast END AS DECIMAL(38,2)) AS forecast,
  CASE WHEN spent_cents IS NOT NULL AND forecast > cost_limit THEN overrun_date END AS overrun_date,
  coalesce(spent_cents * 0.01 > cost_limit, false) AS exceeded,
  spent_cents IS NOT NULL AND forecast > cost_limit AS forecast_exceeded,
  currency_code,
  through_date,
  last_day(month_start) >= last_stored_day AS is_latest_month,
  period, period_start, period_end
FROM (
  SELECT *, make_date(year(period_start), CAST(month_number AS INT), 1) AS month_start
  FROM (SELECT *, explode(sequence(month(period_start), month(period_end))) AS month_number FROM totals) AS numbered
) AS months
WHERE month_start BETWEEN first_month_day AND last_stored_day
