"""Instances as tables: an .xlsx workbook or a folder of CSV files."""
