"""Instances as tables: an .xlsx workbook or a folder of CSV files.

`reader.py` goes from `cells/` through `tables/` to `building/`; `writing/` is the way back.
"""

from lsopt.files.sheets.reader import read_tables
from lsopt.files.sheets.writing.writers import write_csv_folder, write_workbook

__all__ = ["read_tables", "write_csv_folder", "write_workbook"]
