-- What is added to usage, in the order spread, true-up, markup and transfer.
-- The steps have one row per month of usage, payer and currency, and count in cents.
WITH levels AS (
  {{levels}}
),

standing AS (
  SELECT * FROM {{table.finance_entry}} WHERE withdrawn_at IS NULL
),

invoices AS (
  SELECT month, currency_code, max_by(amount, entry_id) AS invoiced
  FROM standing
  WHERE kind = 'invoice'
  GROUP BY month, currency_code
),

open_terms AS (
  SELECT
    max(CASE WHEN kind = 'spread' THEN note END) AS spread,
    max(CASE WHEN kind = 'markup' THEN figure END) AS markup_percent
  FROM standing
),

-- A closed month keeps its terms. The first one's also hold for cost that is backfilled before it.
closed_terms AS (
  SELECT month, month = min(month) OVER () AS is_first, max(spread) AS spread, max(markup_percent) AS markup_percent
  FROM {{table.month_close}}
  WHERE reopened_at IS NULL
  GROUP BY month
),

-- Every invoice has an unattributed row, which carries it if the month has no DBU cost.
entity_costs AS (
  SELECT
    usage_month, dimension, payer, currency_code,
    @in_hundredths(coalesce(sum(dbu_cost), 0)) AS dbu_cents,
    @in_hundredths(coalesce(sum(dbu_cost), 0)) + @in_hundredths(coalesce(sum(cloud_cost), 0)) AS cents
  FROM (
    SELECT usage_month, dimension, payer, currency_code, dbu_cost, cloud_cost FROM {{table.payer_month}}
    UNION ALL
    SELECT month, dimension, {{unattributed}}, currency_code, NULL, NULL
    FROM invoices CROSS JOIN levels
    WHERE depth = 1 AND CAST(month || '-01' AS DATE) BETWEEN start_date AND end_date
  ) AS costs
  GROUP BY usage_month, dimension, payer, currency_code
),

with_terms AS (
  SELECT
    costs.*,
    @in_hundredths(invoices.invoiced) AS invoiced,
    CASE WHEN closed.month IS NULL THEN open_terms.spread ELSE closed.spread END AS spread,
    coalesce(CASE WHEN closed.month IS NULL THEN open_terms.markup_percent ELSE closed.markup_percent END, 0)
      AS markup_percent,
    costs.payer IN ({{named_rows}}, {{unassigned}}) AS is_nobody
  -- DuckDB plans a step apart if it is mentioned twice. Else its planning would double with each window from here on.
  FROM (SELECT * FROM entity_costs UNION ALL SELECT * FROM entity_costs WHERE false) AS costs
  CROSS JOIN open_terms
  LEFT JOIN closed_terms AS closed
    ON closed.month = costs.usage_month OR (closed.is_first AND closed.month > costs.usage_month)
  LEFT JOIN invoices
    ON invoices.month = costs.usage_month AND invoices.currency_code IS NOT DISTINCT FROM costs.currency_code
),

-- Nothing is spread in a month in which no entity has cost of its own.
pools AS (
  SELECT
    *,
    CAST(sum(CASE WHEN is_spread THEN cents ELSE 0 END) OVER whole AS BIGINT) AS pool,
    CAST(sum(CASE WHEN is_spread THEN dbu_cents ELSE 0 END) OVER whole AS BIGINT) AS dbu_pool
  FROM (
    SELECT
      *,
      CASE WHEN is_nobody THEN 0 ELSE greatest(cents, 0) END AS own_weight,
      is_nobody AND instr(coalesce(spread, ''), payer) > 0
        AND max(CASE WHEN is_nobody THEN 0 ELSE cents END) OVER (PARTITION BY usage_month, dimension, currency_code) > 0
        AS is_spread
    FROM with_terms
  ) AS marked
  WINDOW whole AS (PARTITION BY usage_month, dimension, currency_code)
),

-- The invoice less the DBU cost, and the DBU cost that each entity has after the spread.
gaps AS (
  SELECT
    usage_month, dimension, payer, currency_code, spread, markup_percent, cents,
    pool_part - CASE WHEN is_spread THEN cents ELSE 0 END AS spread_cents,
    CAST(coalesce(invoiced - sum(dbu_cents) OVER (PARTITION BY usage_month, dimension, currency_code), 0) AS BIGINT)
      AS gap,
    CASE WHEN is_spread THEN 0 ELSE greatest(dbu_cents + dbu_pool_part, 0) END AS dbu_weight,
    CASE WHEN payer = {{unattributed}} THEN 1 ELSE 0 END AS last_resort
  FROM ({{spread_split}}) AS split
),

trued_up AS (
  SELECT
    usage_month, dimension, payer, currency_code, spread, markup_percent, spread_cents,
    gap_part AS true_up_cents,
    cents + spread_cents + gap_part AS subtotal
  FROM ({{true_up_split}}) AS split
),

added AS (
  SELECT
    usage_month, dimension, payer, currency_code, component,
    CASE component
      WHEN 'spread' THEN spread
      WHEN 'markup' THEN regexp_replace(CAST(markup_percent AS STRING), '[.]?0+$', '') || '%'
    END AS note,
    CAST(CASE component WHEN 'spread' THEN spread_cents WHEN 'true_up' THEN true_up_cents ELSE markup_part END
      AS DECIMAL(19,0)) * 0.01 AS amount
  FROM ({{markup_split}}) AS split
  CROSS JOIN (SELECT 'spread' AS component UNION ALL SELECT 'true_up' UNION ALL SELECT 'markup') AS components
  UNION ALL
  -- In the tree, a transfer goes by where its unit lies on the month's last day.
  SELECT
    t.month, l.dimension,
    CASE
      WHEN l.dimension <> @TREE OR t.organizational_entity_value IN ({{named_rows}}) THEN t.organizational_entity_value
      ELSE coalesce(u.path, {{unassigned}})
    END,
    t.currency_code, t.kind, t.note, t.amount
  FROM (SELECT *, last_day(CAST(month || '-01' AS DATE)) AS month_end FROM standing WHERE kind = 'transfer') AS t
  JOIN levels AS l ON l.entity_name = t.organizational_entity_name AND t.month_end BETWEEN l.start_date AND l.end_date
  LEFT JOIN (SELECT * FROM {{table.org_unit}} AS o WHERE organizational_entity_name = unit_level) AS u
    ON u.unit_level = l.entity_name AND u.unit = t.organizational_entity_value AND t.month_end BETWEEN u.start_date AND u.end_date
)

SELECT usage_month, dimension, payer, currency_code, component, note, CAST(amount AS DECIMAL(38,2)) AS amount
FROM added
WHERE amount <> 0
