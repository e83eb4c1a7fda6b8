"""The numbers in a table's value columns."""

from __future__ import annotations

from collections.abc import Collection
from math import inf, nan

import numpy as np

from lsopt.arrays import Floats
from lsopt.files.sheets.cells.grid import Cell, Merged, Unreadable, text_of
from lsopt.files.sheets.problems import Problems, quoted
from lsopt.files.sheets.tables.table import Column, Table, adds_up
from lsopt.files.sheets.wording.number_text import (
    DASHES,
    bare,
    is_number,
    marks_shown,
    parse_number,
)
from lsopt.files.sheets.wording.roles import flag_of
from lsopt.rules.catalogue import PARAMETERS


def settle_decimal_marks(tables: Collection[Table]) -> None:
    """Ask each table's own numbers, then those of its like, then its separator."""
    shown = {table: marks_shown(_texts(table)) for table in tables}
    for table in tables:
        separator = table.sheet.separator
        alike = [shown[other] for other in tables if other.sheet.separator == separator]
        marks = shown[table] or set().union(*alike) or ({"."} if separator == "," else set())
        table.decimal_mark = next(iter(marks)) if len(marks) == 1 else None


def _texts(table: Table) -> set[str]:
    columns = {column.at for column in table.columns if not column.names}
    columns.update(table.roles("price", "order_cost", "base", "scrap", "done"))
    cells = {cell for row in table.rows for at, cell in row.cells.items() if at in columns}
    return {cell for cell in cells if isinstance(cell, str) and not cell.isdigit()}


def read_column(table: Table, column: Column, problems: Problems) -> Floats:
    """A value for each row: nan for an empty cell, and 1 for a faulty one."""
    values = []
    known: dict[Cell | None, float] = {None: nan}
    at = column.at
    for row in table.rows:
        cell = row.cells.get(at)
        if type(cell) is float and 0 < cell < inf:
            values.append(cell)
            continue
        if type(cell) is str and cell in known:
            values.append(known[cell])
            continue
        try:
            if cell not in known or isinstance(cell, Merged):
                known[cell] = _amount(cell, column, table.decimal_mark)
            values.append(known[cell])
        except ValueError as error:
            problems.add(table.place(row, at), str(error), f"{table.name} {column.parameter}")
            values.append(1.0)
    return np.array(values, dtype=np.float64)


def _amount(cell: Cell | None, column: Column, decimal_mark: str | None) -> float:
    name = column.heading.meaning
    if isinstance(cell, Unreadable):
        raise ValueError(cell.cause)
    if isinstance(cell, Merged) and cell and adds_up(name):
        raise ValueError(f"merged cells: {text_of(cell)} could be for each of them or for all")
    if isinstance(cell, str):
        if not cell.strip():
            return nan
        parameter = PARAMETERS.get(column.parameter)  # none for a base quantity, say
        if parameter and parameter.kind == "flag" and not is_number(cell):
            if (flag := flag_of(cell)) is None and bare(cell) not in DASHES:
                raise ValueError(f"{name} must be yes or no, not {quoted(cell)}")
            return float(bool(flag))
        if bare(cell) in DASHES:
            if parameter and parameter.absent != 0 and name != "capacity":
                raise ValueError(f"a dash could be 0 or no {name}; write 0 or leave the cell empty")
            return 0.0
        cell = parse_number(cell, decimal_mark)
    if not isinstance(cell, float):
        raise ValueError(f"{name} must be a number, not the date {text_of(cell)}")
    if not 0 <= cell < inf:
        raise ValueError(f"{name} must be finite and not negative, not {quoted(text_of(cell))}")
    if cell == 0 and column.parameter == "rate":
        raise ValueError(f"{name} must be above 0")
    return float(cell)
