"""Step 1: a workbook or a folder of CSV files becomes sheets of cells."""
