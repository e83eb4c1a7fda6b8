"""A year that stands apart from its period: in a column of its own, or in a row above."""

from __future__ import annotations

import re
from collections.abc import Collection

from lsopt.files.sheets.cells.grid import Cell, text_of
from lsopt.files.sheets.problems import Problems
from lsopt.files.sheets.tables.shapes import unfold
from lsopt.files.sheets.tables.table import Table
from lsopt.files.sheets.wording.headings import words
from lsopt.files.sheets.wording.period_labels import Period, in_order, meanings, with_year

Dated = dict[tuple[int, Period], None]  # years and periods without one, in the table's order


def join_years(tables: Collection[Table], problems: Problems) -> None:
    """Put the year into the labels, unless they are unique and in order without it."""
    for table in tables:
        for at in table.roles("year")[:1] if table.period_columns else ():
            if len(table.texts(at)) > 1:
                unfold(table)
    found = {table: years for table in tables if (years := _years(table))}
    dated = [
        {(year, period): None for year, cell in years if (period := _yearless(cell))}
        for years in found.values()
    ]
    is_needed = len({year for pairs in dated for year, _ in pairs}) > 1 and not _are_clear(dated)
    for table, years in found.items():
        if is_needed:
            _relabel(table, [year for year, _ in years], problems)
        table.consulted.update(table.roles("year")[:1])


def _years(table: Table) -> list[tuple[int, Cell]]:
    """The year, or 0, and the period of each row; or of each column, if the periods are across."""
    column = table.roles("year")[:1]
    if "t" in table.keys:
        pairs = ((row.cells.get(at), row) for at in column for row in table.rows)
        return [(_year(cell), row.cells[table.keys["t"]]) for cell, row in pairs]
    above = table.titles[-1].cells if table.titles else {}
    year = _year(next(iter(table.texts(column[0])), "")) if column else 0
    years = []
    for at, _, label, _ in table.period_columns:
        year = _year(above[at]) if at in above and not column else year
        years.append((year, label or ""))
    return years if all(year for year, _ in years) else []


def _year(cell: Cell | None) -> int:
    match = re.fullmatch(r"(?:FY ?)?((?:19|20)\d\d|\d\d)(?:[.,]0)?", text_of(cell).strip(), re.I)
    if match is None or (len(match[1]) == 2 and match[0][0].isdigit()):
        return 0
    return int(match[1]) + 2000 * (len(match[1]) == 2)


def _yearless(cell: Cell) -> Period | None:
    period = meanings(text_of(cell)).get("")
    return period if period and not period.year else None


def _are_clear(tables: list[Dated]) -> bool:
    numbers = {(year, period.number) for dated in tables for year, period in dated}
    return len(numbers) == len({number for _, number in numbers}) and all(
        in_order([period for _, period in dated]) == [period for _, period in sorted(dated)]
        for dated in tables
        if dated
    )


def _relabel(table: Table, years: list[int], problems: Problems) -> None:
    def label(cell: Cell, year: int, heading: str = "") -> Cell:
        period = _yearless(cell)
        return with_year(period, year, words(heading)) if period and year else cell

    if "t" in table.keys:
        at, heading = table.keys["t"], table.heading(table.keys["t"])
        for row, year in zip(table.rows, years, strict=True):
            if not year:
                place = table.place(row, table.roles("year")[0])
                problems.add(place, "the year is missing; write it like 2027", "years")
            row.cells[at] = label(row.cells[at], year, heading)
    else:
        left = iter(years)
        table.columns = [
            column
            if column.label is None
            else column._replace(label=label(column.label, next(left)))
            for column in table.columns
        ]
    problems.note(table.sheet.title, "read each period together with its year")
