"""Finding the header of a table among titles, units and repeats of itself."""

from __future__ import annotations

import re

from lsopt.files.sheets.cells.grid import Cell, Row, Sheet, text_of
from lsopt.files.sheets.tables.table import KEY_NAMES, LIST_KEYS, indices_of
from lsopt.files.sheets.wording.headings import read_heading
from lsopt.files.sheets.wording.number_text import readings
from lsopt.files.sheets.wording.period_labels import meanings

HEADER_ROWS = 40  # filled rows that are searched
_KEYS = {*KEY_NAMES.values(), "name"}


def is_number(cell: Cell | None) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and bool(readings(cell)))


def meanings_in(row: Row) -> set[str]:
    texts = (cell for cell in row.cells.values() if isinstance(cell, str))
    return {read_heading(text).meaning for text in texts} - {""}


def find_header(table: str, sheet: Sheet) -> int | None:
    """The position of the first row that has a key's heading and the most other known ones."""
    wanted = {"name", *(KEY_NAMES[index] for index in indices_of(table))}

    def merit(position: int) -> tuple[int, bool]:
        row = sheet.rows[position]
        known = meanings_in(row)
        if known.isdisjoint(wanted):
            return 0, False
        across = 0
        if table not in LIST_KEYS:
            across = sum(bool(meanings(text_of(cell))) for cell in row.cells.values())
        return len(known) + min(across, 2), len(row.cells) > 1

    best = max(range(min(len(sheet.rows), HEADER_ROWS)), key=merit, default=None)
    return best if best is not None and merit(best)[0] else None


def has_periods_down(table: str, header: Row) -> bool:
    """Whether the products or machines are across the top."""
    known = meanings_in(header)
    return (
        indices_of(table) in ("pt", "mt")
        and known & {*_KEYS, table, "value"} == {"period"}
        and len(header.cells) > 1
    )


def turned(table: str, sheet: Sheet, position: int) -> Sheet:
    """The sheet with rows and columns swapped, so that its periods are across."""
    header = sheet.rows[position]
    corner = next(
        at for at, cell in header.cells.items() if read_heading(text_of(cell)).meaning == "period"
    )
    columns: dict[int, dict[int, Cell]] = {corner: {}}
    for row in sheet.rows[position:]:
        for at, cell in sorted(row.cells.items()):
            columns.setdefault(at, {})[row.number - 1] = cell
    columns[corner][header.number - 1] = KEY_NAMES[indices_of(table)[0]]
    rows = [Row(at + 1, cells) for at, cells in columns.items()]
    return Sheet(sheet.title, rows, sheet.separator, transposed=True)


def is_units_row(header: Row, row: Row) -> bool:
    """A row of texts such as "h" or "EUR" under the header, which names no product or machine."""
    keys = [at for at, cell in header.cells.items() if read_heading(text_of(cell)).meaning in _KEYS]
    others = [cell for at, cell in row.cells.items() if at not in keys]
    return (
        bool(others)
        and all(isinstance(cell, str) and not re.search(r"\d", cell) for cell in others)
        and all(text_of(row.cells.get(at)).strip() in ("", "-") for at in keys)
    )
