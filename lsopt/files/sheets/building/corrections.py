"""Columns that correct a value: what was delivered already, a base quantity and a scrap share."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from lsopt.arrays import Floats
from lsopt.files.sheets.building.amounts import read_column
from lsopt.files.sheets.cells.grid import Percent, is_blank, text_of
from lsopt.files.sheets.problems import Problems, listing, quoted
from lsopt.files.sheets.tables.table import Column, Table
from lsopt.files.sheets.wording.headings import Heading, is_nested, words
from lsopt.files.sheets.wording.number_text import is_number
from lsopt.files.sheets.wording.roles import role_of
from lsopt.files.sheets.wording.spelling import fold
from lsopt.files.sheets.wording.vocabulary import TIME_PER_UNIT


def corrected(table: Table, column: Column, values: Floats, problems: Problems) -> Floats:
    meaning, title = column.heading.meaning, table.sheet.title
    is_bill = "c" in table.keys
    if table.holds_orders and meaning == table.name and column.label is None:
        _check_units(table, problems)
        is_net = role_of(table.heading(column.at))[0] == "open"
        for at in [] if is_net else table.roles("done")[:1]:
            values = np.maximum(values - np.nan_to_num(_numbers(table, at, problems)), 0)
            problems.note(title, f"took {quoted(table.heading(at))} off each quantity")
    if is_bill or meaning == TIME_PER_UNIT:
        heads = [at for at in table.roles("quantity") if not is_nested(table.heading(at))]
        has_heads = is_bill and is_nested(table.heading(column.at))
        for at in (table.roles("base") or heads * has_heads)[:1]:
            base = _numbers(table, at, problems)
            for i in np.flatnonzero(base == 0).tolist():
                problems.add(table.place(table.rows[i], at), "a base must be above 0", "base")
            values = values / np.where(base > 0, base, 1)
            heading, base_heading = (quoted(table.heading(each)) for each in (column.at, at))
            problems.note(title, f"divided {heading} by {base_heading}")
    for at in table.roles("scrap")[:1] if is_bill else ():
        values = values * (1 + _shares(table, at, problems))
        problems.note(title, f"added {quoted(table.heading(at))} to each quantity")
    return values


def _numbers(table: Table, at: int, problems: Problems) -> Floats:
    table.consulted.add(at)
    return read_column(table, Column(at, Heading(quoted(table.heading(at)))), problems)


def _shares(table: Table, at: int, problems: Problems) -> Floats:
    """5 under a heading with %, 5% and 0.05 are the same."""
    in_percent = not {"percent", "pct", "ausch"}.isdisjoint(words(table.heading(at)))
    cells = [row.cells.get(at, "") for row in table.rows]
    rows = [
        row._replace(cells={at: cell.replace("%", "") if isinstance(cell, str) else cell})
        for row, cell in zip(table.rows, cells, strict=True)
    ]
    scales = [
        1 if isinstance(cell, Percent) else 100 if in_percent or "%" in text_of(cell) else 1
        for cell in cells
    ]
    shares = np.nan_to_num(_numbers(replace(table, rows=rows), at, problems)) / scales
    for i in np.flatnonzero(shares >= 1).tolist():
        if is_number(rows[i].cells[at]):  # else it is reported already
            problems.add(
                table.place(table.rows[i], at),
                "a scrap share must be below 100%; write 5% or 0.05",
                "scrap",
            )
    return shares


def _check_units(table: Table, problems: Problems) -> None:
    """Boxes and pieces of one product cannot be added up."""
    for at in table.roles("unit")[:1]:
        first: dict[str, str] = {}
        for row in table.rows:
            if is_blank(row.cells.get(at)):
                continue
            product, unit = text_of(row.cells[table.keys["p"]]), text_of(row.cells[at])
            usual = first.setdefault(fold(product), unit)
            if usual != unit and words(usual) != words(unit):
                cause = f"{quoted(product)} is counted in {listing(map(quoted, (usual, unit)))}"
                problems.add(table.place(row, at), f"{cause}; use one unit", "units")
