"""Finding the header of a table among titles, units and repeats of itself."""

from __future__ import annotations

import re
from collections.abc import Container
from dataclasses import replace

from lsopt.errors import InputError
from lsopt.files.sheets.cells.grid import Cell, Row, Sheet, text_of
from lsopt.files.sheets.cells.sources import Source
from lsopt.files.sheets.tables.table import KEY_NAMES, LISTS, indices_of
from lsopt.files.sheets.wording.headings import read_heading
from lsopt.files.sheets.wording.number_text import is_number
from lsopt.files.sheets.wording.period_labels import meanings
from lsopt.files.sheets.wording.roles import role_of
from lsopt.files.sheets.wording.spelling import fold
from lsopt.rules.catalogue import PARAMETERS

HEADER_ROWS = 40  # filled rows that are searched
_KEYS = {*KEY_NAMES.values(), "parent", "name"} - PARAMETERS.keys()  # these may be values


def meanings_in(row: Row) -> set[str]:
    texts = (cell for cell in row.cells.values() if isinstance(cell, str))
    return {read_heading(text).meaning for text in texts} - {""}


def header_meanings(source: Source) -> set[str]:
    """The known headings of a sheet that is not, or not yet, read as a table."""
    try:
        rows = source.load(HEADER_ROWS).rows[:HEADER_ROWS]
    except InputError:
        return set()  # not even a table
    return max((meanings_in(row) for row in rows if len(row.cells) > 1), key=len, default=set())


def find_header(table: str, sheet: Sheet) -> int | None:
    """The position of the first row that has a key's heading and the most other known ones."""
    wanted = {"name", *(KEY_NAMES[index] for index in indices_of(table))}
    wanted |= (
        {"machine"} if "resource" in wanted else {"component"} if "product" in wanted else set()
    )

    def merit(position: int) -> tuple[int, bool]:
        row = sheet.rows[position]
        known = meanings_in(row)
        if known.isdisjoint(wanted):
            return 0, False
        across = 0
        if table not in LISTS:
            across = sum(bool(meanings(text_of(cell))) for cell in row.cells.values())
        return len(known) + min(across, 2), len(row.cells) > 1

    best = max(range(min(len(sheet.rows), HEADER_ROWS)), key=merit, default=None)
    if best is not None and merit(best)[0]:
        return best
    cells = sheet.rows[0].cells.values()  # one product needs no column
    return 0 if table not in LISTS and all(meanings(text_of(cell)) for cell in cells) else None


def has_periods_down(table: str, header: Row, names: Container[str]) -> bool:
    """Whether the products or machines are across the top."""
    known = meanings_in(header)
    if any(
        role_of(text)[0] and fold(text) not in names for text in map(text_of, header.cells.values())
    ):
        return False
    return (
        indices_of(table) in ("pt", "mt", "rt")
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
    return replace(sheet, rows=rows, transposed=True, corner=text_of(header.cells[corner]))


def _key_columns(table: str, header: Row) -> list[int]:
    wanted = _KEYS | {KEY_NAMES[indices_of(table)[0]]}
    return [
        at for at, cell in header.cells.items() if read_heading(text_of(cell)).meaning in wanted
    ]


def is_units_row(table: str, header: Row, row: Row) -> bool:
    """A row of texts such as "h" or "EUR" under the header, which names no product or machine."""
    keys = _key_columns(table, header)
    others = [cell for at, cell in row.cells.items() if at not in keys]
    return (
        bool(others)
        and all(isinstance(cell, str) and not re.search(r"\d", cell) for cell in others)
        and all(text_of(row.cells.get(at)).strip() in ("", "-") for at in keys)
    )


def is_second_header(table: str, header: Row, row: Row) -> bool:
    """The same headings again: as a program's field names, or the dates under week numbers."""
    texts = {at: text_of(cell) for at, cell in row.cells.items()}
    if len(texts) < 2 or any(map(is_number, row.cells.values())):
        return False
    above = {at: text_of(header.cells.get(at)) for at in texts}
    keys = _key_columns(table, header)
    if all(meanings(texts[at]) and meanings(above[at]) for at in texts if at not in keys):
        return any(at not in keys for at in texts) and all(
            read_heading(texts[at]).meaning for at in keys if at in texts
        )
    same = [at for at in keys if read_heading(texts.get(at, "")).meaning in _KEYS]
    known = [
        text
        for text in texts.values()
        if read_heading(text).meaning or role_of(text)[0] or re.fullmatch("[a-z]+(_[a-z]+)+", text)
    ]
    return bool(same) and 2 * len(known) > len(texts)


def runs_down(table: str, sheet: Sheet, position: int | None, names: Container[str]) -> bool:
    """Whether the headings stand in the first column. `names` are those of the first key."""
    left = min(min(row.cells) for row in sheet.rows[:HEADER_ROWS])
    down = [text_of(row.cells.get(left)) for row in sheet.rows[:HEADER_ROWS] if len(row.cells) > 1]
    known = [meaning for text in down if (meaning := read_heading(text).meaning)]
    header = sheet.rows[position or 0]
    top = [text_of(cell) for at, cell in header.cells.items() if at != left]
    has_periods_across = table not in LISTS and any(map(meanings, top))
    if len(meanings_in(header)) > 1 or (has_periods_across and len(set(known)) < 3):
        return False
    if len(set(known)) > 1 and 2 * len(known) > len(down) and not _KEYS.isdisjoint(known):
        return True
    # The corner names the key, but the names are beside it, or the periods below it.
    corner = read_heading(text_of(header.cells.get(left))).meaning
    if corner != KEY_NAMES[indices_of(table)[0]] or any(fold(text) in names for text in down):
        return False
    labels = [text for text in down if meanings(text) and not is_number(text)]
    has_periods_below = table not in LISTS and len(labels) == len(down) - 1 > 0
    return bool(top) and (has_periods_below or all(fold(text) in names for text in top))
