"""Mistakes in a header: a heading that is misspelt, doubled or missing."""

from __future__ import annotations

from lsopt.files.sheets.cells.grid import Unreadable, is_blank
from lsopt.files.sheets.problems import TO_IGNORE, Problems, quoted
from lsopt.files.sheets.tables.keys import INDICES
from lsopt.files.sheets.tables.table import KEY_NAMES, LISTS, Table, indices_of, parameter_of
from lsopt.files.sheets.wording.headings import (
    Heading,
    is_remark,
    misspelt_column,
    names_a_value,
    resemblance,
    total_likeness,
)
from lsopt.files.sheets.wording.period_labels import MONTH_NAMES
from lsopt.files.sheets.wording.roles import role_of
from lsopt.files.sheets.wording.vocabulary import VALUES


def check_headings(table: Table, headings: dict[int, Heading], problems: Problems) -> None:
    """Also fills `table.unknown`."""
    causes = {}
    seen = set()
    for column in table.columns:
        if column.label is None and column.heading.meaning in seen:
            causes[column.at] = f"a second column for {column.heading.meaning}; keep one"
        seen.add(column.heading.meaning if column.label is None else "")
    used = table.used_columns()
    numeric = table.numeric({at for row in table.rows for at in row.cells} - used)
    for at, heading in headings.items():
        if at not in used and heading.meaning in ("", "value"):
            causes[at] = _slip(table, at, at in numeric)
    # Numbers inside or right beside the table need a heading; side calculations do not.
    headed = [at for at, cell in table.header.cells.items() if not is_blank(cell)]
    for at in sorted(numeric.difference(headed)):
        if min(headed) < at <= max(headed) + 1 and table.name != "periods":
            causes[at] = "this column has numbers but no heading"
    for at, cause in causes.items():
        if cause:
            problems.add(table.heading_place(at), cause, f"{table.name} headings")


def _slip(table: Table, at: int, is_numeric: bool) -> str:
    text, cell = table.heading(at), table.header.cells[at]
    if isinstance(cell, Unreadable):
        return cell.cause
    # A known column of an export is no slip, unless it could be meant as a cost or a lot size.
    if not text or text.startswith("#") or role_of(text)[0] not in ("", "price", "quantity"):
        return ""
    if is_remark(text) or total_likeness(text):
        if is_numeric and names_a_value(text):  # such as "average setup time"
            table.unknown[at] = text
    elif is_numeric and _seems_a_period(table, at, text):
        cause = "is not a number, week, month or date; correct it, list it in a periods table"
        return f"{quoted(text)} {cause}, or {TO_IGNORE}"
    elif not role_of(text)[0] and (meant := _misspelt(table, at, text)):
        return f"unknown column {quoted(text)}; rename it {meant}, or {TO_IGNORE}"
    elif is_numeric:
        table.unknown[at] = text
    return ""


def _misspelt(table: Table, at: int, text: str) -> str:
    """What the heading nearly says, if the table lacks that and the cells fit."""
    meant = misspelt_column(text)
    if meant in INDICES:
        index = INDICES[meant]
        return meant if index in indices_of(table.name) and index not in table.keys else ""
    if meant not in VALUES or meant in {"demand", *(c.heading.meaning for c in table.columns)}:
        return ""
    cells = (row.cells.get(at, "") for row in table.rows)
    has_numbers = any(not isinstance(c, str) or any(map(str.isdigit, c)) for c in cells)
    return meant if has_numbers else ""


def _seems_a_period(table: Table, at: int, text: str) -> bool:
    across = [column.at for column in table.period_columns]
    if not across:
        return False
    if across[0] < at < across[-1]:
        return True
    if at not in (across[0] - 1, across[-1] + 1):
        return False
    typed, neighbour = text.casefold(), table.heading(across[0] if at < across[0] else across[-1])
    months = (name[:length] for name in MONTH_NAMES for length in (3, None))
    return (
        resemblance(typed, neighbour.casefold()) >= 0.5
        or (len(typed) <= 4 and any(map(str.isdigit, typed)))
        or any(resemblance(typed + " ", month + " ") >= 0.8 for month in months)
    )


def missing_columns(table: Table) -> list[str]:
    own = indices_of(table.name)
    present = {*table.keys, table.across, *(table.implied or "")[:1]}
    if table.name in LISTS:
        needed = LISTS[table.name].needed
    else:
        is_by_machine = own[:2] == "pm" and "m" in table.keys and not table.holds_orders
        needed = "m" if is_by_machine else own[0]  # a routing's value may be given by machine alone
    present -= set() if "t" in table.keys else {"t"}
    names = KEY_NAMES | ({"p": "parent"} if "c" in own else {})
    missing = [f"no column called {names[index]}" for index in needed if index not in present]
    if table.name == "bom" and not table.columns:
        missing.append("no column called quantity")
    elif table.name not in LISTS:
        if not any(column.parameter == parameter_of(table.name) for column in table.columns):
            cause = f"no column called {table.name}"
            if "t" in own:
                cause += ", nor any headed by a number, week, month, date or listed period"
            missing.append(cause)
        elif table.needs_periods(table.name):
            missing.append("no column called period")
    return missing
