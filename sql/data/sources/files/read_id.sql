-- DuckDB only. One value: an id as text, or NULL where it has been through a floating-point number and lost digits.
-- Up to 2 to the 53rd nothing is lost, and only the ending .0 has to go.
-- An id may be written ="123" or '123, so that a spreadsheet leaves it alone.
CASE
  WHEN ascii({{text}}) = 39 OR ascii({{text}}) = 61 THEN regexp_replace({{text}}, '^="(.+)"$|^''(.+)$', '\1\2')
  WHEN NOT (contains({{text}}, '.') OR contains({{text}}, '+')) THEN {{text}}
  WHEN NOT regexp_full_match({{text}}, {{rounded}}) THEN {{text}}
  WHEN regexp_full_match({{text}}, '\d+\.0+') AND TRY_CAST({{text}} AS BIGINT) < 9007199254740992
    THEN split_part({{text}}, '.', 1)
END
