-- One row per statement month, month of usage, entity, user, product and currency, and one for each thing that is added.
-- There are several books, each of which holds all its cost under every entity name: the live figures, and
-- one for each closed month. An open month shows the live book less the closed ones, so whatever changes,
-- all months together equal the live book.
WITH closed_months AS (
  SELECT DISTINCT month FROM {{table.month_close}} WHERE reopened_at IS NULL
),

first_open AS (
  SELECT substr(CAST(last_day(CAST(max(month) || '-01' AS DATE)) + 1 AS STRING), 1, 7) AS first_open_month
  FROM closed_months
),

-- Lines without a close are left from a command that was stopped.
frozen AS (
  SELECT
    month AS book, usage_month, organizational_entity_name AS entity_name, organizational_entity_value AS entity_value,
    parents, user_name, display_name, currency_code, dbu, dbu_cost, cloud_cost,
    -- Lines that were closed at schema 4 name neither.
    CASE WHEN component IS NULL THEN coalesce(product, 'SQL') ELSE product END AS product,
    coalesce(component, 'usage') AS component,
    note, added_amount
  FROM {{table.closed_statement_line}}
  WHERE month IN (SELECT month FROM closed_months)
),

levels AS (
  {{levels}}
),

-- By dimension and payer, so that the levels of the tree share whatever is added.
whole_usage AS (
  SELECT *, CAST(usage_month || '-01' AS DATE) AS billing_date
  FROM (
    SELECT *, 'usage' AS component, CAST(NULL AS STRING) AS note, CAST(NULL AS DECIMAL(38,2)) AS added_amount
    FROM {{table.payer_month}}
    UNION ALL
    SELECT usage_month, dimension, payer, '(' || component || ')', currency_code, NULL, NULL, NULL, NULL, component, note, amount
    FROM {{table.payer_addition}}
  ) AS whole
),

live AS (
  SELECT
    'live' AS book, usage_month, entity_name, entity_value, parents, l.user_name,
    coalesce(n.display_name, l.user_name) AS display_name, currency_code, dbu, dbu_cost, cloud_cost,
    product, component, note, added_amount
  FROM ({{by_name}}) AS l
  LEFT JOIN {{table.user_display_name}} AS n ON n.user_name = lower(l.user_name)
),

-- Under an entity name that is new since a close, the cost of that book is unassigned.
closed AS (
  SELECT
    book, usage_month, wanted_name AS entity_name,
    CASE WHEN entity_name = wanted_name THEN entity_value WHEN user_name IN ({{named_rows}}) THEN user_name ELSE {{unassigned}} END
      AS entity_value,
    CASE WHEN entity_name = wanted_name THEN parents END AS parents,
    user_name, display_name, currency_code, dbu, dbu_cost, cloud_cost, product, component, note, added_amount
  FROM frozen
  JOIN (
    SELECT book, wanted_name, coalesce(max(CASE WHEN entity_name = wanted_name THEN entity_name END), min(entity_name)) AS entity_name
    FROM (SELECT DISTINCT book, entity_name FROM frozen) AS frozen_names
    CROSS JOIN (SELECT DISTINCT entity_name AS wanted_name FROM levels) AS all_names
    GROUP BY book, wanted_name
  ) AS stand_ins USING (book, entity_name)
),

entries AS (
  SELECT
    books.*,
    is_closed,
    CASE WHEN is_closed THEN book ELSE greatest(usage_month, first_open_month) END AS month,
    is_closed OR book = 'live' AS adds
  FROM (SELECT * FROM live UNION ALL SELECT * FROM closed) AS books
  JOIN (SELECT true AS is_closed UNION ALL SELECT false) AS sides ON book <> 'live' OR NOT is_closed
  CROSS JOIN first_open
),

lines AS (
  SELECT
    month, is_closed, usage_month, entity_name, entity_value, parents, user_name, currency_code, product, component, note,
    coalesce(min(CASE WHEN adds THEN display_name END), min(display_name)) AS display_name,
    CAST(sum(CASE WHEN adds THEN dbu ELSE -dbu END) AS DECIMAL(36,2)) AS dbu,
    CAST(sum(CASE WHEN adds THEN dbu_cost ELSE -dbu_cost END) AS DECIMAL(36,2)) AS dbu_cost,
    CAST(sum(CASE WHEN adds THEN cloud_cost ELSE -cloud_cost END) AS DECIMAL(36,2)) AS cloud_cost,
    CAST(sum(CASE WHEN adds THEN added_amount ELSE -added_amount END) AS DECIMAL(36,2)) AS added_amount
  FROM entries
  GROUP BY month, is_closed, usage_month, entity_name, entity_value, parents, user_name, currency_code, product, component, note
)

SELECT
  month,
  entity_name AS organizational_entity_name,
  entity_value AS organizational_entity_value,
  usage_month, user_name, display_name,
  CAST(dbu AS DECIMAL(38,2)) AS dbu,
  CAST(dbu_cost AS DECIMAL(38,2)) AS dbu_cost,
  CAST(cloud_cost AS DECIMAL(38,2)) AS cloud_cost,
  currency_code,
  CAST(coalesce(added_amount, coalesce(dbu_cost, 0) + coalesce(cloud_cost, 0)) AS DECIMAL(38,2)) AS amount,
  CASE WHEN usage_month <> month THEN 'adjustment' WHEN component = 'usage' THEN 'charge' ELSE component END AS line_type,
  is_closed, product, component, note, parents
FROM lines
WHERE (usage_month = month AND component = 'usage') OR dbu <> 0 OR dbu_cost <> 0 OR cloud_cost <> 0 OR added_amount <> 0
