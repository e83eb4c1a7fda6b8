"""Instances as tables: an .xlsx workbook or a folder of CSV files.

`reader.py` goes from `cells/` through `tables/` to `building/`; `writing/` is the way back.
"""
