-- In place of `work`: the statements of each set of labels are kept apart.
SELECT account_id, workspace_id, warehouse_id, sender_key, {{label_key}} AS detail_id, start_ms, end_ms, {{each metrics}} {{metric}} {{end}}
FROM {{scratch.work}}
