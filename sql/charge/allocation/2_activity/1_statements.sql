-- One row per row of history that lies in the window of the batch, however long the statement ran.
SELECT {{columns}} FROM {{history}} AS source_rows
WHERE {{in_window}}
