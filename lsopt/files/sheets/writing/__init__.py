"""The way back: an instance as a workbook or a folder of CSV files."""
