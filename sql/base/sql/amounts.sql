-- Amounts are summed as integers, because sums of floating-point numbers depend on their order.

-- A fraction is a number of parts out of this whole, 10^18.
TERM @WHOLE IS 1000000000000000000;
-- A percentage is split to 14 places.
TERM @HUNDRED_PERCENT IS 10000000000000000;
TERM @as_percent(units) IS units * 0.00000000000001;

TERM @in_hundredths(amount) IS CAST(amount * CAST(100 AS DECIMAL(19,0)) AS BIGINT);
-- Rounded to nine places. By way of text, DuckDB narrows a wide decimal five times faster.
TERM @to_nine_places(amount) IS
  coalesce(TRY_CAST(CAST(amount AS STRING) AS DECIMAL(18,9)), CAST(amount AS DECIMAL(19,9)));
TERM @in_billionths(amount) IS CAST(@to_nine_places(amount) * 1000000000 AS BIGINT);
-- A decimal as a number of its last places. Dropping the point from its text is far quicker than a cast that divides.
TERM @without_point(amount) IS CAST(CAST(replace(CAST(amount AS STRING), '.', '') AS BIGINT) AS DECIMAL(19,0));
-- By way of millionths, so that billionths lost in dividing cannot tip a half cent.
TERM @billionths_rounded(units) IS
  CAST(CAST(CAST(units AS DECIMAL(19,0)) * 0.000000001 AS DECIMAL(18,6)) AS DECIMAL(18,2));

-- A day's amounts are summed in billionths, of which a BIGINT holds little more than this.
TERM @is_too_large(amount) IS abs(CAST(amount AS DOUBLE)) >= 9e9;
TERM @refuse_bill(billed_on, billed_for) IS raise_error(concat(
  'The bill of ', billed_for, ' on ', CAST(billed_on AS STRING), ' comes to 9 billion or more, which cannot be split. ',
  'Look for a dropped decimal point in its usage, prices and cloud cost.'
));

TERM @discounted(price, percent) IS
  CAST(CAST(price AS DECIMAL(19,12)) * CAST((100 - percent) * 0.01 AS DECIMAL(9,8)) AS DECIMAL(19,12));

-- Neither engine multiplies two wide decimals exactly, so a DECIMAL(36,18) quantity is priced in three parts.
TERM @billions_in(quantity) IS
  CAST(CASE WHEN abs(quantity) < 1000000000 THEN 0 ELSE div(CAST(quantity AS DECIMAL(18,0)), 1000000000) END AS DECIMAL(9,0));
TERM @below_billions(quantity, billions) IS CAST(quantity - CAST(billions * 1000000000 AS DECIMAL(18,0)) AS DECIMAL(28,18));
TERM @priced(billions, rest, price) IS
  CAST(CAST(billions * price AS DECIMAL(20,12)) * 1000000000 AS DECIMAL(36,21))
  + CAST(@to_nine_places(rest) * CAST(price AS DECIMAL(18,12)) AS DECIMAL(36,21))
  + CAST(CAST(rest - @to_nine_places(rest) AS DECIMAL(18,18)) * price AS DECIMAL(36,21));

-- A floating-point number as two integers that can be summed, and back.
TERM @whole_part(number) IS CAST(floor(number) AS BIGINT);
TERM @trillionths_part(number) IS CAST(ceil((number - floor(number)) * 1e12) AS BIGINT);
TERM @from_parts(whole, trillionths) IS CAST(whole AS DOUBLE) + CAST(trillionths AS DOUBLE) / 1e12;

-- amount * part / total, rounded toward zero, with no overflow on the way.
TERM @scaled(amount, part, total) IS div(CAST(amount AS DECIMAL(38,0)) * part, total);

-- The part of an amount that one row of many earns: that of all rows up to it, less that of those before it.
-- For tables that must add up both across and down, which no split by largest remainder can promise.
TERM @running_part(amount, weight, so_far, total) IS
  @scaled(amount, so_far, total) - @scaled(amount, so_far - weight, total);

-- Remainders are compared in ticks of 2^-20, about a millionth of a unit.
TERM @in_ticks(number) IS CAST(floor(number * 1048576e0 + 0.5e0) AS BIGINT);
TERM @units_in(ticks) IS shiftright(ticks, 20);
TERM @ticks_beyond_units(ticks) IS ticks & 1048575;
