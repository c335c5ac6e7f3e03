-- Times are milliseconds since 1970 in UTC. Minutes, hours and days are numbered from then too.
TERM @MINUTE_MS IS 60000;
TERM @HOUR_MS IS 3600000;
TERM @DAY_MS IS 86400000;
TERM @NEVER_MS IS 253402300800000;

TERM @minute_of(ms) IS div(ms, @MINUTE_MS);
TERM @hour_of(ms) IS div(ms, @HOUR_MS);
TERM @day_of(ms) IS div(ms, @DAY_MS);
TERM @day_as_text(number) IS CAST(CAST(timestamp_millis(number * @DAY_MS) AS DATE) AS STRING);

-- A warehouse and a minute as one integer, which is far quicker to group and join by than two.
TERM @minute_key(warehouse, minute) IS CAST(warehouse AS BIGINT) * 1000000000 + minute;
TERM @minute_of_key(key) IS key % 1000000000;
