"""Which columns of a sheet are keys, values, periods or none of lsopt's business."""

from __future__ import annotations

from collections.abc import Container

from lsopt.files.sheets.cells.grid import Cell, Row, Sheet, Unreadable, is_blank, text_of
from lsopt.files.sheets.problems import TO_IGNORE, Problems, quoted
from lsopt.files.sheets.tables import header as headers
from lsopt.files.sheets.tables.table import (
    KEY_NAMES,
    LIST_KEYS,
    Column,
    Table,
    indices_of,
    parameter_of,
)
from lsopt.files.sheets.wording.headings import (
    Heading,
    is_remark,
    misspelt_column,
    names_a_value,
    read_heading,
    resemblance,
    total_likeness,
)
from lsopt.files.sheets.wording.period_labels import MONTH_NAMES, meanings

_INDICES = {name: index for index, name in KEY_NAMES.items()}


def read_layout(
    name: str, sheet: Sheet, labels: Container[str], exact: bool, problems: Problems
) -> Table | None:
    """The table in a sheet, or None after noting why not. `labels` are the listed periods."""
    if not sheet.rows:
        problems.add(sheet.title, "the table is empty")
        return None
    position = 0 if exact else headers.find_header(name, sheet)
    if position is None:
        key = KEY_NAMES[indices_of(name)[0]]
        place = sheet.place(sheet.rows[0].number, min(sheet.rows[0].cells))
        problems.add(place, f"found no header row with a column called {key}")
        return None
    titles = sheet.rows[:position]
    if headers.has_periods_down(name, sheet.rows[position]):
        sheet, position = headers.turned(name, sheet, position), 0
    header, rows = sheet.rows[position], sheet.rows[position + 1 :]
    units: dict[int, Cell] = {}
    if not exact:
        units = rows.pop(0).cells if rows and headers.is_units_row(header, rows[0]) else {}
        rows = [row for row in rows if row.cells != header.cells]  # repeated on each page
    layout = _Layout(Table(name, sheet, header, rows), labels, problems)
    layout.read_headings(units, titles)
    return layout.table if layout.is_complete() else None


class _Layout:
    def __init__(self, table: Table, labels: Container[str], problems: Problems) -> None:
        self.table, self.labels, self.problems = table, labels, problems
        self.texts = {at: text_of(cell) for at, cell in sorted(table.header.cells.items())}
        self.filled = {at for row in table.rows for at in row.cells}

    def read_headings(self, units: dict[int, Cell], titles: list[Row]) -> None:
        table = self.table
        headings = {
            at: read_heading(f"{text} ({text_of(units[at])})" if at in units else text)
            for at, text in self.texts.items()
        }
        self._choose_keys(headings)
        for at, heading in headings.items():
            if heading.meaning == "demand" and table.name != "demand":
                table.unknown[at] = self.texts[at]  # such as a product's yearly demand
            elif heading.meaning not in ("", "value", "name", *_INDICES):
                table.columns.append(Column(at, heading))
        if table.name not in LIST_KEYS:
            self._find_own_values(headings, titles)
        table.columns.sort(key=lambda column: column.at)
        self._check_repeats()
        used = {*table.keys.values(), *(column.at for column in table.columns)}
        numeric = self._numeric(self.filled - used)
        for at, heading in headings.items():
            if at not in used and heading.meaning in ("", "value"):
                self._check_unknown(at, at in numeric)
        self._check_unheaded(numeric)

    def _choose_keys(self, headings: dict[int, Heading]) -> None:
        table, own = self.table, indices_of(self.table.name)
        for at, heading in sorted(headings.items(), key=lambda item: item[1].rank):
            index = _INDICES.get(heading.meaning)
            if index is None:
                continue
            # In a list, "line" or "date" is a remark; "period" makes its values vary.
            if index in own or (index == "t" and heading.rank == 0):
                first = table.keys.setdefault(index, at)
                if first != at and headings[first] == heading:
                    self._add(at, f"a second column for the {heading.meaning}; keep one")
        named = [at for at, heading in headings.items() if heading.meaning == "name"]
        if named and own[0] not in table.keys:
            table.keys[own[0]] = min(named, key=lambda at: headings[at].rank)

    def _find_own_values(self, headings: dict[int, Heading], titles: list[Row]) -> None:
        table = self.table
        across = [
            at
            for at, text in self.texts.items()
            if text in self.labels or text.strip().casefold() in self.labels or meanings(text)
            if at not in table.keys.values() and not headings[at].meaning
        ]
        own = [c for c in table.columns if c.parameter == parameter_of(table.name)]
        generic = [at for at, heading in headings.items() if heading.meaning == "value"]
        generic = sorted(self._numeric(set(generic))) or generic
        if (
            across
            and "t" in indices_of(table.name)
            and not ("t" in table.keys and (own or generic))
        ):
            table.keys.pop("t", None)
            heading = self._with_table_units(Heading(table.name), titles)
            table.columns += [Column(at, heading, table.header.cells[at]) for at in across]
            for column in own:  # a sum or an average of the periods
                table.columns.remove(column)
                table.unknown[column.at] = self.texts[column.at]
            return
        if not own:
            own = [Column(at, headings[at]._replace(meaning=table.name)) for at in generic]
        table.columns = [column for column in table.columns if column not in own] + [
            Column(column.at, self._with_table_units(column.heading, titles)) for column in own
        ]

    def _with_table_units(self, heading: Heading, titles: list[Row]) -> Heading:
        """Units may also stand in the sheet's name or in a title, as in "Capacity (hours)"."""
        name = self.table.sheet.title.removeprefix("sheet ").strip("'").rsplit(".", 1)[0]
        for text in [name, *(text_of(cell) for row in titles for cell in row.cells.values())]:
            stated = read_heading(text)
            if stated.meaning in (heading.meaning, "value"):
                heading = heading._replace(
                    time_units=heading.time_units or stated.time_units,
                    scaled=heading.scaled or stated.scaled,
                )
        return heading

    def _check_repeats(self) -> None:
        seen = set()
        for column in self.table.columns:
            if column.period is None and column.heading.meaning in seen:
                self._add(column.at, f"a second column for {column.heading.meaning}; keep one")
            seen.add(column.heading.meaning if column.period is None else "")

    def _numeric(self, columns: set[int]) -> set[int]:
        return {
            at
            for row in (self.table.rows if columns else ())
            for at in columns.intersection(row.cells)
            if headers.is_number(row.cells[at]) or isinstance(row.cells[at], Unreadable)
        }

    def _check_unknown(self, at: int, is_numeric: bool) -> None:
        table, text, cell = self.table, self.texts[at].strip(), self.table.header.cells[at]
        if isinstance(cell, Unreadable):
            self._add(at, cell.cause)
        if not text or text.startswith("#"):
            return
        if is_remark(text) or total_likeness(text):
            if is_numeric and names_a_value(text):  # such as "average setup time"
                table.unknown[at] = text
        elif is_numeric and self._seems_a_period(at, text):
            cause = "is not a number, week, month or date; correct it, list it in a periods table"
            self._add(at, f"{quoted(text)} {cause}, or {TO_IGNORE}")
        elif meant := self._misspelt(at, text):
            self._add(at, f"unknown column {quoted(text)}; rename it {meant}, or {TO_IGNORE}")
        elif is_numeric:
            table.unknown[at] = text

    def _misspelt(self, at: int, text: str) -> str:
        """What the heading nearly says, if the table lacks that and the cells fit."""
        table, meant = self.table, misspelt_column(text)
        if meant in _INDICES:
            index = _INDICES[meant]
            return meant if index in indices_of(table.name) and index not in table.keys else ""
        if meant in {"", "name", "demand", *(column.heading.meaning for column in table.columns)}:
            return ""
        cells = (row.cells.get(at, "") for row in table.rows)
        has_numbers = any(not isinstance(c, str) or any(map(str.isdigit, c)) for c in cells)
        return meant if has_numbers else ""

    def _seems_a_period(self, at: int, text: str) -> bool:
        across = [column.at for column in self.table.period_columns]
        if not across:
            return False
        if across[0] < at < across[-1]:
            return True
        if at not in (across[0] - 1, across[-1] + 1):
            return False
        typed, neighbour = text.casefold(), self.texts[across[0] if at < across[0] else across[-1]]
        months = (name[:length] for name in MONTH_NAMES for length in (3, None))
        return (
            resemblance(typed, neighbour.casefold()) >= 0.5
            or (len(typed) <= 4 and any(map(str.isdigit, typed)))
            or any(resemblance(typed + " ", month + " ") >= 0.8 for month in months)
        )

    def _check_unheaded(self, numeric: set[int]) -> None:
        """Numbers inside or right beside the table need a heading; side calculations do not."""
        headed = [at for at, cell in self.table.header.cells.items() if not is_blank(cell)]
        for at in sorted(numeric.difference(headed)):
            if min(headed) < at <= max(headed) + 1 and self.table.name != "periods":
                self._add(at, "this column has numbers but no heading")

    def is_complete(self) -> bool:
        table = self.table
        own = indices_of(table.name)
        needed = LIST_KEYS.get(table.name, own[0])
        if "m" in own and "m" in table.keys and table.name not in ("routings", "firm_quantity"):
            needed = "m"  # a routing's value may be given by machine alone
        missing = [f"no column called {KEY_NAMES[i]}" for i in needed if i not in table.keys]
        if table.name not in LIST_KEYS:
            if not any(column.parameter == parameter_of(table.name) for column in table.columns):
                cause = f"no column called {table.name}"
                if "t" in indices_of(table.name):
                    cause += ", nor any headed by a number, week, month, date or listed period"
                missing.append(cause)
            elif table.name == "demand" and not (table.period_columns or "t" in table.keys):
                missing.append("no column called period")
        for cause in missing:
            self.problems.add(f"{table.sheet.title}, row {table.header.number}", cause)
        return not missing

    def _add(self, at: int, cause: str) -> None:
        self.problems.add(self.table.heading_place(at), cause, f"{self.table.name} headings")
