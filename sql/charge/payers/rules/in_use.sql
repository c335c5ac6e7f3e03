-- A row if more than people decides who pays, or has done so.
SELECT DISTINCT 'matched' AS finding
FROM (
  SELECT kind FROM {{table.payer_book}} AS b
  UNION ALL
  SELECT user_name FROM {{table.membership_history}} AS h WHERE share_percent < 100
  UNION ALL
  SELECT * FROM (SELECT dimension FROM {{table.payer_day}} AS p LIMIT 1) AS any_row
) AS signs
