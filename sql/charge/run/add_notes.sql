-- Only the notes that are not there yet, so that this may be sent again.
INSERT INTO {{table.run_note}} SELECT * FROM {{scratch.added_notes}} EXCEPT SELECT * FROM {{table.run_note}}
