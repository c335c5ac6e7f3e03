-- One row per warehouse-day and user, with the weights of the user and, in hundredths, the amounts of the day
-- that are split by them. A separate idle row takes its DBUs and their cost off the top.
SELECT
  s.*,
  @in_hundredths(CASE WHEN {{share_idle}} THEN d.dbu ELSE d.dbu - coalesce(d.idle_dbu, 0) END) AS day_dbu,
  @in_hundredths(CASE WHEN {{share_idle}} THEN d.dbu_cost ELSE d.dbu_cost - coalesce(d.idle_cost, 0) END) AS day_cost,
  @in_hundredths(d.cloud_cost) AS day_cloud_cost,
  @HUNDRED_PERCENT AS day_percent,
  @in_hundredths(d.idle_dbu) AS day_idle_dbu,
  @in_hundredths(d.idle_cost) AS day_idle_cost
FROM {{scratch.shares}} s
JOIN {{scratch.days}} d ON d.day_key = s.day_key
