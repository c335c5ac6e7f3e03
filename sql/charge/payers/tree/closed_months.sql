-- One row per closed month, oldest first.
SELECT month FROM {{table.month_close}} AS closes WHERE reopened_at IS NULL ORDER BY month NULLS LAST
