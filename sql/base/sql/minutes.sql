-- A set of the minutes of one hour is a mask: a BIGINT whose bit n stands for minute n, from 0 to 59.
-- That keeps a step to a row per hour instead of sixty. & intersects sets, | and bit_or unite them,
-- and bit_count counts their minutes.
TERM @just_minute(n) IS shiftleft(CAST(1 AS BIGINT), CAST(n AS INT));
TERM @minutes_before(n) IS @just_minute(n) - 1;
TERM @minutes_from_to(low, high) IS shiftleft(CAST(2 AS BIGINT), CAST(high AS INT)) - @just_minute(low);
TERM @WHOLE_HOUR IS 1152921504606846975;

TERM @has_minute(mask, n) IS (shiftright(mask, CAST(n AS INT)) & 1) = 1;
TERM @last_minute_in(mask) IS length(bin(mask)) - 1;
TERM @first_minute_in(mask) IS @last_minute_in(mask & -mask);
TERM @minutes_except(mask, others) IS mask - (mask & others);

-- Each minute moved n later. Those that would leave the hour are dropped.
TERM @minutes_delayed(mask, n) IS shiftleft(mask & shiftright(@WHOLE_HOUR, CAST(n AS INT)), CAST(n AS INT));
-- For a mask that has every delay below `step`: it then has those below twice that, up to the longest.
TERM @with_delay(mask, longest, step) IS mask | @minutes_delayed(mask, least(greatest(longest - step + 1, 0), step));
