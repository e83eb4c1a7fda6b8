"""An instance from data frames, or from lists of dicts."""

from __future__ import annotations

from lsopt.files.reading import Columns, Picks, reading
from lsopt.files.sheets.cells.frames import frame_sheet
from lsopt.files.sheets.cells.grid import Sheet
from lsopt.files.sheets.cells.sources import Source
from lsopt.files.sheets.problems import Problems, quoted
from lsopt.files.sheets.reader import build_instance, find_tables
from lsopt.plant.instance import Instance


def from_tables(
    *,
    name: str = "instance",
    period_length: str | None = None,
    pick: Picks = None,
    add_up: Columns = None,
    **tables: object,
) -> Instance:
    """Build an instance from a workbook's tables, each given under its name.

    A table is a pandas or Polars frame, or a list of dicts; None stands for no table. The other
    keywords are those of `read`.
    """
    choices, problems = reading(period_length, pick, add_up), Problems("from_tables")
    sources = [_source(key, table) for key, table in tables.items() if table is not None]
    found, options, is_whole = find_tables(sources, choices, problems)
    return build_instance(found, options, is_whole, choices, problems).with_values(name=name)


def _source(name: str, table: object) -> Source:
    sheet = frame_sheet(f"table {quoted(name)}", table)

    def load(most_rows: int | None = None) -> Sheet:
        return sheet

    return Source(name, sheet.title, load)
