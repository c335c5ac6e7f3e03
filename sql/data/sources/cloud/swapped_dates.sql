-- DuckDB only. A file whose dates are all the same day of different months: it has the day first after all.
SELECT source_file FROM ({{sums}})
WHERE line_class = 'usage'
GROUP BY source_file
HAVING count(DISTINCT usage_date) > 1 AND count(DISTINCT day(usage_date)) = 1 AND max(day(usage_date)) <= 12
ORDER BY source_file
LIMIT 1
