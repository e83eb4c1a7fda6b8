"""Instances as tables: an .xlsx workbook or a folder of CSV files."""

from lsopt.files.sheets.reader import read_tables
from lsopt.files.sheets.writers import write_csv_folder, write_workbook

__all__ = ["read_tables", "write_csv_folder", "write_workbook"]
