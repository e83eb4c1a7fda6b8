"""From a sheet to a table: its header, its keys and its columns of values."""

from __future__ import annotations

from dataclasses import dataclass, field

from lsopt.files.sheets.cells.grid import Cell, Row, Sheet, text_of
from lsopt.files.sheets.problems import Problems
from lsopt.files.sheets.tables import header as headers
from lsopt.files.sheets.tables.columns import choose_columns, find_matrix
from lsopt.files.sheets.tables.keys import choose_keys
from lsopt.files.sheets.tables.slips import check_headings, missing_columns
from lsopt.files.sheets.tables.table import KEY_NAMES, Table, indices_of
from lsopt.files.sheets.wording.headings import read_heading, total_likeness
from lsopt.files.sheets.wording.period_labels import meanings
from lsopt.files.sheets.wording.roles import LOOSE, role_of
from lsopt.files.sheets.wording.spelling import fold, tidy
from lsopt.plant.parameters import with_role


@dataclass
class Known:
    """What the tables that were read earlier tell about the next."""

    labels: set[str] = field(default_factory=set)  # the listed periods
    names: dict[str, dict[str, str]] = field(default_factory=dict)  # by index, then by fold

    def learn(self, table: Table, exact: bool) -> None:
        if table.name == "periods":
            listed = [text if exact else tidy(text) for text in table.texts(table.keys["t"], exact)]
            self.labels = {*listed, *map(str.casefold, listed)}
        rows = [row for row in table.rows if len(row.cells) > 1] or table.rows  # but no footer
        for index in table.keys.keys() - {"t"}:
            texts = {text_of(row.cells.get(table.keys[index])) for row in rows}
            names = {fold(text): text for text in texts if fold(text) and total_likeness(text) < 2}
            self.names[index] = names | self.names.get(index, {})
        if table.implied:
            index, name = table.implied
            self.names.setdefault(index, {fold(name): name})


def read_layout(
    name: str, sheet: Sheet, known: Known, exact: bool, problems: Problems
) -> Table | None:
    """The table in a sheet, or None after noting why not."""
    table = _below_header(name, sheet, known, exact, problems)
    if table is None:
        return None
    units = {} if exact else _drop_headings(table, problems)
    texts = {at: text_of(cell) for at, cell in sorted(table.header.cells.items())}
    headings = {
        at: read_heading(f"{text} ({text_of(units[at])})" if at in units else text)
        for at, text in texts.items()
    }
    if name == "resources" and any(
        (headings[at].meaning == "value" and not role_of(text)[0])
        or meanings(text)
        or text in known.labels
        for at, text in texts.items()
    ):
        table.name = with_role("limit", "r")
    choose_keys(table, headings, known.names.get("p", ()), problems)
    choose_columns(table, headings, known.labels)
    find_matrix(table, headings, known.names)
    table.columns.sort(key=lambda column: column.at)
    _imply_key(table, known)
    if {"p", "m"} <= {*table.keys, table.across}:
        # An operation's description may differ among its alternatives, so it is the last resort.
        found = table.roles("operation")
        exact_ones = [at for at in found if role_of(table.heading(at))[1] < LOOSE]
        table.steps = table.roles("step")[:1] or exact_ones or found[:1]
        table.consulted.update(table.steps)
    check_headings(table, headings, problems)
    missing = missing_columns(table)
    for cause in missing:
        problems.add(table.sheet.row_place(table.header.number), cause)
    return None if missing else table


def _below_header(
    name: str, sheet: Sheet, known: Known, exact: bool, problems: Problems
) -> Table | None:
    if not sheet.rows:
        problems.add(sheet.title, "the table is empty")
        return None
    index = indices_of(name)[0]
    names = known.names.get(index, {})
    position = 0 if exact else headers.find_header(name, sheet)
    if not exact and headers.runs_down(name, sheet, position, names):
        cause = f"the table is transposed; turn it, so that each {KEY_NAMES[index]} has a row"
        problems.add(sheet.title, f"{cause} and the headings are across the top")
        return None
    if position is None:
        place = sheet.place(sheet.rows[0].number, min(sheet.rows[0].cells))
        problems.add(place, f"found no header row with a column called {KEY_NAMES[index]}")
        return None
    titles = sheet.rows[:position]
    if titles:
        above = sheet.name_rows(row.number for row in titles)
        problems.note(sheet.title, f"read {above}, above the header, as a title", is_minor=True)
    if headers.has_periods_down(name, sheet.rows[position], names):
        sheet, position = headers.turned(name, sheet, position), 0
        problems.note(sheet.title, f"read with the {KEY_NAMES[index]}s across the top")
    return Table(name, sheet, sheet.rows[position], sheet.rows[position + 1 :], titles)


def _drop_headings(table: Table, problems: Problems) -> dict[int, Cell]:
    """Remove the rows that are headings too, and return the cells of a row of units."""
    header, rows = table.header, table.rows
    dropped: list[Row] = []
    units: dict[int, Cell] = {}
    while rows and len(dropped) < 3 and headers.is_second_header(table.name, header, rows[0]):
        dropped.append(rows.pop(0))
    if rows and headers.is_units_row(table.name, header, rows[0]):
        problems.note(table.sheet.title, f"read {table.name_rows(rows[:1])} as units")
        units = rows.pop(0).cells
    dropped += [row for row in rows if row.cells == header.cells]  # repeated on each page
    table.rows = [row for row in rows if row.cells != header.cells]
    if dropped:
        problems.note(table.sheet.title, f"read {table.name_rows(dropped)} as more headings")
    return units


def _imply_key(table: Table, known: Known) -> None:
    """A table by period needs no column for the only product, or the only machine."""
    own = indices_of(table.name)
    if (
        own in ("pt", "mt")
        and own[0] not in table.keys
        and (table.period_columns or "t" in table.keys)
    ):
        names = list(known.names.get(own[0], {}).values())
        unknown = {at for at in table.spare_columns() if not role_of(table.heading(at))[0]}
        if len(names) == 1 or not (names or unknown):
            table.implied = own[0], names[0] if names else KEY_NAMES[own[0]]
