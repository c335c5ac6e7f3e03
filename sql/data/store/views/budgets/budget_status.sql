-- One row per stored month, entity, period and limit. Nothing here reads the clock.
-- The forecast adds to the cost so far, for each day left, the mean weekday or weekend day of the last 14
-- complete days. Means are held in 2520ths of a cent, which any count of days up to 10 divides exactly.
WITH stored AS (
  SELECT *, CAST(substr(CAST(first_day AS STRING), 1, 8) || '01' AS DATE) AS first_month_day
  FROM ({{stored_days}}) AS stored_days
  WHERE first_day IS NOT NULL
),

-- It runs to the end of the last stored year.
calendar AS (
  SELECT
    calendar_day,
    substr(CAST(calendar_day AS STRING), 1, 7) AS month,
    (unix_date(calendar_day) + 3) % 7 >= 5 AS weekend,
    calendar_day BETWEEN greatest(first_day, through_date - 13) AND through_date AS recent,
    calendar_day <= last_day(last_stored_day) AS is_stored,
    last_day(calendar_day) = last_day(last_stored_day) AS is_latest_month,
    through_date
  FROM (
    SELECT first_month_day + CAST(day_number AS INT) AS calendar_day, first_day, last_stored_day, through_date
    FROM (
      SELECT
        first_month_day, first_day, last_day AS last_stored_day, through_date,
        explode(sequence(0, unix_date(make_date(year(stored.last_day), 12, 31)) - unix_date(first_month_day))) AS day_number
      FROM stored
    ) AS numbered
  ) AS dated
),

-- Each stored month, as itself and as a part of its quarter and of its year.
months AS (
  SELECT
    month, is_latest_month, period,
    make_date(year(first_day), first_month, 1) AS period_start,
    last_day(make_date(year(first_day), first_month + month_count - 1, 1)) AS period_end
  FROM (
    SELECT *, month(first_day) - (month(first_day) - 1) % month_count AS first_month
    FROM (
      SELECT month, is_latest_month, min(calendar_day) AS first_day FROM calendar WHERE is_stored GROUP BY month, is_latest_month
    ) AS stored_months
    CROSS JOIN (VALUES ('month', 1), ('quarter', 3), ('year', 12)) AS periods (period, month_count)
  ) AS placed
),

kinds AS (
  SELECT 'dbu' AS limit_kind UNION ALL SELECT 'cloud' UNION ALL SELECT 'total'
),

-- The budget in effect on the last day of the period, else the latest one in effect during it.
ranked_budgets AS (
  SELECT
    periods.period_start, periods.period_end,
    budgets.*,
    row_number() OVER (
      PARTITION BY periods.period, periods.period_start, budgets.entity_name, budgets.entity_value
      ORDER BY
        CASE WHEN budgets.end_date < periods.period_end THEN 1 ELSE 0 END,
        budgets.start_date DESC NULLS LAST,
        budgets.dbu_cost_limit NULLS LAST,
        budgets.cloud_cost_limit NULLS LAST,
        budgets.total_cost_limit NULLS LAST,
        budgets.currency_code NULLS LAST
    ) AS place
  FROM ({{budget_rows}}) AS budgets
  JOIN (SELECT DISTINCT period, period_start, period_end FROM months) AS periods
    ON budgets.period = periods.period
    AND budgets.start_date <= periods.period_end
    AND coalesce(budgets.end_date, periods.period_end) >= periods.period_start
),

limits AS (
  SELECT
    period, period_start, period_end, entity_name, entity_value, limit_kind, currency_code,
    CASE limit_kind WHEN 'dbu' THEN dbu_cost_limit WHEN 'cloud' THEN cloud_cost_limit ELSE total_cost_limit END
      AS cost_limit
  FROM ranked_budgets
  CROSS JOIN kinds
  WHERE place = 1
),

daily_cents AS (
  SELECT
    billing_date,
    organizational_entity_name AS entity_name,
    organizational_entity_value AS entity_value,
    limit_kind,
    CAST(
      CASE limit_kind
        WHEN 'dbu' THEN sum(dbu_cost)
        WHEN 'cloud' THEN sum(cloud_cost)
        ELSE coalesce(sum(dbu_cost) + sum(cloud_cost), sum(dbu_cost), sum(cloud_cost))
      END * 100 AS DECIMAL(38,0)
    ) AS cents,
    min(currency_code) AS first_currency,
    max(currency_code) AS last_currency
  FROM {{table.cost_entity_day}}
  CROSS JOIN kinds
  GROUP BY billing_date, organizational_entity_name, organizational_entity_value, limit_kind
),

recent_days AS (
  SELECT count(CASE WHEN NOT weekend THEN 1 END) AS weekdays, count(CASE WHEN weekend THEN 1 END) AS weekend_days
  FROM calendar
  WHERE recent
),

daily_means AS (
  SELECT
    entity_name, entity_value, limit_kind,
    div(CAST(sum(CASE WHEN weekend THEN 0 ELSE cents END) * 2520 AS DECIMAL(38,0)), nullif(weekdays, 0))
      AS weekday_mean,
    div(CAST(sum(CASE WHEN weekend THEN cents ELSE 0 END) * 2520 AS DECIMAL(38,0)), nullif(weekend_days, 0))
      AS weekend_mean,
    min(first_currency) AS first_currency,
    max(last_currency) AS last_currency
  FROM daily_cents
  JOIN calendar ON calendar.calendar_day = daily_cents.billing_date AND calendar.recent
  CROSS JOIN recent_days
  WHERE cents IS NOT NULL
  GROUP BY entity_name, entity_value, limit_kind, weekdays, weekend_days
),

limit_days AS (
  SELECT
    limits.*,
    calendar.month, calendar.calendar_day, calendar.through_date,
    daily.billing_date, daily.cents, daily.first_currency, daily.last_currency,
    CASE
      WHEN calendar.calendar_day <= calendar.through_date THEN coalesce(daily.cents, 0) * 2520
      -- A day past the last complete one may be stored in part already.
      ELSE greatest(
        coalesce(daily.cents, 0) * 2520,
        -- Not in the join, which would then compare every limit's day with every entity.
        CASE WHEN coalesce(limits.currency_code IN (means.first_currency, means.last_currency), true)
          THEN coalesce(CASE WHEN calendar.weekend THEN means.weekend_mean END, means.weekday_mean, means.weekend_mean, 0)
          ELSE 0
        END,
        0
      )
    END AS expected
  FROM limits
  JOIN calendar ON calendar.calendar_day BETWEEN limits.period_start AND limits.period_end
  LEFT JOIN daily_cents AS daily
    ON daily.billing_date = calendar.calendar_day
    AND daily.entity_name = limits.entity_name
    AND daily.entity_value = limits.entity_value
    AND daily.limit_kind = limits.limit_kind
  LEFT JOIN daily_means AS means
    ON means.entity_name = limits.entity_name
    AND means.entity_value = limits.entity_value
    AND means.limit_kind = limits.limit_kind
  WHERE limits.cost_limit IS NOT NULL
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
  SELECT substr(CAST(billing_date AS STRING), 1, 7) AS month
  FROM {{table.cost_day}}
  GROUP BY substr(CAST(billing_date AS STRING), 1, 7)
  HAVING count(cloud_cost) = 0
),

totals AS (
  SELECT
    period, period_start, period_end, entity_name, entity_value, limit_kind, cost_limit,
    coalesce(currency_code, min(first_currency)) AS currency_code,
    least(through_date, period_end) AS through_date,
    CAST(
      CASE
        -- Amounts in another currency are never held against a limit.
        WHEN min(first_currency) <> max(last_currency) OR min(first_currency) <> currency_code THEN NULL
        WHEN count(billing_date) > 0 THEN sum(cents)
        WHEN limit_kind <> 'cloud' OR count(cloudless_months.month) = 0 THEN 0
      END AS BIGINT
    ) AS spent_cents,
    max(CASE WHEN calendar_day = period_end THEN cost_so_far END) AS forecast,
    min(CASE WHEN cost_so_far > cost_limit THEN calendar_day END) AS overrun_date
  FROM running
  LEFT JOIN cloudless_months ON cloudless_months.month = running.month
  GROUP BY
    period, period_start, period_end, entity_name, entity_value, limit_kind, cost_limit, currency_code, through_date
)

SELECT
  month,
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
  is_latest_month,
  period, period_start, period_end
FROM totals
JOIN months USING (period, period_start, period_end)
