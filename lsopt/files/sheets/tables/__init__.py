"""Step 2: each sheet becomes a table, with a header, known columns and rows of data."""
