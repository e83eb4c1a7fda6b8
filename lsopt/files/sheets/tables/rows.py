"""Telling a table's data rows from its totals, footers and broken lines."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from itertools import takewhile

from lsopt.files.sheets.cells.grid import Cell, Row, Unreadable, is_blank, text_of
from lsopt.files.sheets.problems import Problems, quoted
from lsopt.files.sheets.tables.table import KEY_NAMES, Table
from lsopt.files.sheets.wording.headings import total_likeness
from lsopt.files.sheets.wording.number_text import is_number, readings
from lsopt.files.sheets.wording.spelling import fold

_TOTAL = 2  # the likeness of a name that is nothing but a word for total
_LONGEST_FOOTER = 3


def routed_names(routings: Table | None) -> set[str] | None:
    """Names that stand in a whole routing, and so are no totals."""
    if routings is None or routings.across != "t":
        return None
    pairs = (
        [text_of(row.cells.get(routings.keys[index])) for index in "pm"] for row in routings.rows
    )
    names = {
        name
        for pair in pairs
        if all(name.strip() and total_likeness(name) < _TOTAL for name in pair)
        for name in pair
    }
    return set(map(fold, names))


def check_field_counts(table: Table, problems: Problems) -> None:
    """In a CSV file, a stray or missing separator moves values to the wrong column."""
    if not table.header.fields:
        return
    last_period = max((column.at for column in table.period_columns), default=-1)
    for row in table.rows:
        too_long = max(row.cells) >= table.header.fields
        if too_long or (1 < row.fields <= last_period and any(map(is_number, row.cells.values()))):
            cause = f"{row.fields} fields, but the header has {table.header.fields}"
            hint = f"; put quotes around a value with {table.sheet.separator!r}" * too_long
            problems.add(table.sheet.row_place(row.number), cause + hint, "field count")


def keep_data_rows(table: Table, routed: set[str] | None, exact: bool, problems: Problems) -> None:
    """Leave only rows that have all their keys. With `exact`, no name means a total."""
    sums = _Sums(table)
    keys = list(table.keys.values())
    ordinary: set[Cell | None] = set()
    kept: list[Row] = []
    dropped: list[Row] = []
    for row in table.rows:
        cells = list(map(row.cells.get, keys))
        if ordinary.issuperset(cells) or _is_data(table, row, routed, exact, sums, kept, problems):
            kept.append(row)
            if not any(total_likeness(text_of(cell)) for cell in cells):
                ordinary.update(cells)
        elif not all(map(is_blank, row.cells.values())):
            dropped.append(row)
    table.rows = kept
    note_skipped(table, dropped, problems)


def note_skipped(table: Table, rows: list[Row], problems: Problems) -> None:
    if rows:
        problems.note(table.sheet.title, f"left out {table.name_rows(rows)} as totals or remarks")


def drop_footers(table: Table, index: str, tables: Iterable[Table], problems: Problems) -> None:
    """Remove last rows with nothing but a name that no other table uses, such as "Source: ERP"."""
    if len(table.header.cells) == 1 or not table.rows or len(table.rows[-1].cells) > 1:
        return
    columns = [
        (other, at)
        for other in tables
        for key, at in other.keys.items()
        if other is not table and key.replace("c", "p") == index
    ]
    cells = {row.cells[at] for other, at in columns for row in other.rows}
    used = {fold(text_of(cell)) for cell in cells}

    def is_stray(row: Row) -> bool:
        name = fold(text_of(row.cells[table.keys[index]]))
        return len(row.cells) == 1 and name not in used and not name.isdigit()

    count = len(list(takewhile(is_stray, reversed(table.rows[1:]))))
    if 0 < count <= _LONGEST_FOOTER:
        note_skipped(table, table.rows[-count:], problems)
        del table.rows[-count:]


def _is_data(
    table: Table,
    row: Row,
    routed: set[str] | None,
    exact: bool,
    sums: _Sums,
    above: list[Row],
    problems: Problems,
) -> bool:
    names = {index: text_of(row.cells.get(at)) for index, at in table.keys.items()}
    blank = [index for index, name in names.items() if not (name if exact else name.strip())]
    if blank:
        labels = (name for name in names.values() if fold(name) not in (routed or ()))
        if not any(map(total_likeness, labels)) and not _is_filler(table, row, blank, sums, above):
            cell = row.cells.get(table.keys[blank[0]])
            cause = f"the {KEY_NAMES[blank[0]]} is missing"
            cause = cell.cause if isinstance(cell, Unreadable) else cause
            problems.add(table.place(row, table.keys[blank[0]]), cause, f"{table.name} keys")
        return False
    index = max(names, key=lambda index: total_likeness(names[index]))
    likeness = total_likeness(names[index])
    if exact or not likeness or fold(names[index]) in (routed or ()) or table.name == "periods":
        return True
    if likeness < _TOTAL:
        return table.name == "routings" or not sums.matches(row, above)
    if table.name == "routings":
        is_total = all(total_likeness(names[key]) for key in "pm")
    else:
        at_an_end = routed is not None and (not above or row is table.rows[-1])
        is_total = at_an_end or index == "t" or sums.matches(row, above, any_column=True)
    if not is_total:
        cause = f"{quoted(names[index])} could be a totals row or a {KEY_NAMES[index]}"
        problems.add(table.place(row, table.keys[index]), f"{cause}; delete or rename it")
    return False


def _is_filler(table: Table, row: Row, blank: list[str], sums: _Sums, above: list[Row]) -> bool:
    """A note, a row of formulas that is not yet in use, or totals without a label."""
    if any(isinstance(row.cells.get(at), Unreadable) for at in table.keys.values()):
        return False
    values = [row.cells[c.at] for c in table.columns if not is_blank(row.cells.get(c.at))]
    if len(blank) < len(table.keys):
        return not values and (table.name not in ("routings", "bom") or row is table.rows[-1])
    likeness = max(total_likeness(text_of(cell)) for cell in row.cells.values())
    if likeness == _TOTAL or all(_amount(cell) == 0 for cell in values):
        return True
    return (likeness > 0 or (len(above) > 1 and row is table.rows[-1])) and sums.matches(row, above)


def _amount(cell: Cell | None, mark: str | None = None) -> float:
    if isinstance(cell, str):
        found = readings(cell)
        return found.get(mark or ".", next(iter(found.values()), 0.0))
    return cell if isinstance(cell, float) else 0.0


class _Sums:
    """Tests whether a row sums the rows above it: all, or those since the last such row."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.columns = {column.at for column in table.columns}
        self.whole: dict[int, float] = defaultdict(float)
        self.recent: dict[int, float] = defaultdict(float)
        self.counted = 0

    def matches(self, row: Row, above: list[Row], any_column: bool = False) -> bool:
        for at, amount in (pair for r in above[self.counted :] for pair in self._amounts(r)):
            self.whole[at] += amount
            self.recent[at] += amount
        self.counted = len(above)
        stated = [(at, amount) for at, amount in self._amounts(row) if amount]
        if not stated:
            return any_column or any(isinstance(cell, Unreadable) for cell in row.cells.values())
        enough = any if any_column else all
        found = any(
            enough(abs(amount - sums[at]) <= 1e-3 * abs(amount) for at, amount in stated)
            for sums in (self.whole, self.recent)
        )
        if found:
            self.recent.clear()
        return found

    def _amounts(self, row: Row) -> Iterable[tuple[int, float]]:
        mark = self.table.decimal_mark
        return ((at, _amount(cell, mark)) for at, cell in row.cells.items() if at in self.columns)
