"""Columns and sheets that were not read: a mistake if they seem to hold data that is missing."""

from __future__ import annotations

from collections.abc import Iterable

from lsopt.errors import InputError
from lsopt.files.sheets.cells.sources import Source
from lsopt.files.sheets.problems import TO_IGNORE, Problems, quoted
from lsopt.files.sheets.tables.header import HEADER_ROWS, meanings_in
from lsopt.files.sheets.tables.table import Table, parameter_of
from lsopt.files.sheets.wording.headings import is_remark, mentioned_values, words
from lsopt.rules.catalogue import PARAMETERS

_VAGUE = {"cost": ("setup_cost", "unit_cost", "holding_cost"), "time": ("rate", "setup_time")}


def check_unread(
    tables: Iterable[Table], others: list[Source], named: set[str], problems: Problems
) -> list[str]:
    """Note the mistakes, and return the rest for a warning. `named` are the tables found."""
    tables = list(tables)
    given = {column.parameter for table in tables for column in table.columns}
    given |= set(map(parameter_of, named))
    ignored = []
    for table in tables:
        for at, text in table.unknown.items():
            vague = _VAGUE.get(" ".join(words(text.partition("(")[0])), ())
            if meant := _missing(mentioned_values(text) or vague, given):
                cause = f"unknown column {quoted(text)}; rename it {meant}, or {TO_IGNORE}"
                problems.add(table.heading_place(at), cause)
            else:
                ignored.append(f"column {quoted(text)} of {table.sheet.title}")
    for source in others:
        headings = _headings(source)
        if not headings & {"product", "machine"} or is_remark(source.name):
            continue
        held = [name for name in sorted(headings) if parameter_of(name) in PARAMETERS]
        if meant := _missing([*held, *mentioned_values(source.name)], given):
            cause = f"unknown table, which seems to hold {meant}; rename it, or {TO_IGNORE}"
            problems.add(source.title, cause)
        elif {"product", "machine"} <= headings and "routings" not in given:
            problems.add(source.title, f"unknown table; rename it routings, or {TO_IGNORE}")
        else:
            ignored.append(source.title)
    return ignored


def _missing(candidates: Iterable[str], given: set[str]) -> str:
    return " or ".join(
        name for name in dict.fromkeys(candidates) if parameter_of(name) not in given
    )


def _headings(source: Source) -> set[str]:
    try:
        rows = source.load(HEADER_ROWS).rows
    except InputError:
        return set()  # not even a table
    return max((meanings_in(row) for row in rows if len(row.cells) > 1), key=len, default=set())
