-- One value: `billed` in US dollars. Google writes both as floating-point numbers. The quotient is a decimal before it is summed.
CAST(CAST(CAST(billed AS DOUBLE) / CAST(nullif(line_usd_rate, 0) AS DOUBLE) AS DECIMAL(30,10)) AS DECIMAL(38,18))
