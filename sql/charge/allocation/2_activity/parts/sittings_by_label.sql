-- The same in place of `sittings`.
SELECT
  {{each sender}} {{name}} {{end}}, sender_key, {{label_key}} AS detail_id, first_hour, end_hour,
  statement_count, ended_ms, first_mask, last_minute, {{each metrics}} sum_{{metric}}, max_{{metric}} {{end}}
FROM {{scratch.sittings}}
