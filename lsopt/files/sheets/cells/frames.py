"""A data frame, or a list of dicts, as a sheet."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, time, timedelta
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from lsopt.errors import InputError
from lsopt.files.sheets.cells.grid import Cell, Row, Sheet, Unreadable, check_cell_count, text_of
from lsopt.files.sheets.problems import quoted

_TIME = Unreadable("the cell holds a time; give a plain number, such as 1.5 for 1:30")
_MISSING = ("NoneType", "NAType", "NaTType")


class FrameSheet(Sheet):
    """The header is row 0, so that the data counts from 1."""

    def place(self, row: int, column: int) -> str:
        if self.transposed:
            row, column = column + 1, row - 1
        heading = self.headings[column] if column < len(self.headings) else ""
        return f"{self.row_place(row)}, column {quoted(heading)}"

    def row_place(self, row: int) -> str:
        return f"{self.title}, row {row}" if row else f"{self.title}, header"


def frame_sheet(title: str, table: object) -> Sheet:
    headings, records = _contents(title, table)
    sheet = FrameSheet(title, separator=",", headings=[text_of(_cell(name)) for name in headings])
    count = 0
    for lines, start in (([headings], 0), (records, 1)):
        for number, values in enumerate(lines, start):
            cells = {at: cell for at, value in enumerate(values) if (cell := _cell(value)) != ""}
            if cells:
                sheet.rows.append(Row(number, cells))
                check_cell_count(title, count := count + len(cells))
    return sheet


def _contents(title: str, table: Any) -> tuple[Sequence[object], Iterable[Iterable[object]]]:
    if isinstance(table, list | tuple) and all(isinstance(row, Mapping) for row in table):
        headings = list(dict.fromkeys(key for row in table for key in row))
        return headings, ([row.get(key) for key in headings] for row in table)
    import narwhals
    from narwhals.exceptions import NarwhalsError

    try:
        frame = narwhals.from_native(_with_index(table), pass_through=True)
        if isinstance(frame, narwhals.LazyFrame):
            frame = frame.collect()
    except (NarwhalsError, ValueError) as error:
        raise InputError(f"{title}: {' '.join(str(error).split())}") from None
    if not isinstance(frame, narwhals.DataFrame):
        kind = type(table).__name__
        raise InputError(
            f"{title}: give a pandas or Polars frame, or a list of dicts, not a {kind}"
        )
    return frame.columns, frame.iter_rows()


def _with_index(table: Any) -> Any:
    """After pivot or set_index, the names of a pandas frame are in its index."""
    index: Any = getattr(table, "index", None)
    if not hasattr(index, "names"):
        return table
    if any(name is not None and name not in getattr(table, "columns", ()) for name in index.names):
        return table.reset_index()
    return (
        table if index.dtype.kind in "iu" or any(index.names) else table.reset_index(names="name")
    )


def _cell(value: object) -> Cell:
    """An empty text stands for a missing value."""
    if isinstance(value, str):
        return value if value.strip() else ""
    if type(value).__name__ in _MISSING:
        return ""
    if isinstance(value, bool | np.bool_):
        return "TRUE" if value else "FALSE"
    if isinstance(value, time | timedelta | np.timedelta64):
        return _TIME
    if isinstance(value, Integral) and abs(int(value)) > 2**53:
        return str(value)  # a code, which a float would round
    if isinstance(value, Real | Decimal):
        number = float(value)
        return "" if np.isnan(number) else number
    if isinstance(value, np.datetime64):
        return _cell(value.astype("datetime64[D]").item())
    return date(value.year, value.month, value.day) if isinstance(value, date) else str(value)
