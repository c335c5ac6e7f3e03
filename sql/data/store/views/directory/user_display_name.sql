-- One row per charged name for which the directory has a name to show, under any of the person's names.
-- Those who have left user_info keep the name that they had. An id without one is shown as its person's address.
SELECT user_name, display_name
FROM (
  SELECT
    charged_name AS user_name,
    coalesce(given_name, CASE WHEN instr(charged_name, '@') = 0 AND instr(user_name, '@') > 0 THEN user_name END) AS display_name,
    row_number() OVER (
      PARTITION BY charged_name
      ORDER BY given_name IS NULL, start_date IS NOT NULL, alias_place NULLS LAST, given_name NULLS LAST
    ) AS choice
  FROM (SELECT *, nullif(trim(display_name), '') AS given_name FROM ({{directory_rows}}) AS named) AS offered
) AS ranked
WHERE choice = 1 AND display_name IS NOT NULL
