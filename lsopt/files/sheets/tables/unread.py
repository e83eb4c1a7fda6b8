"""Columns and sheets that were not read: a mistake if they seem to hold data that is missing."""

from __future__ import annotations

from collections.abc import Iterable

from lsopt.files.sheets.cells.grid import column_letters
from lsopt.files.sheets.cells.sources import Source
from lsopt.files.sheets.problems import TO_IGNORE, Problems, listing, quoted
from lsopt.files.sheets.tables.header import header_meanings
from lsopt.files.sheets.tables.table import KEY_NAMES, Column, Table, parameter_of
from lsopt.files.sheets.wording.headings import is_remark, mentioned_values, words
from lsopt.files.sheets.wording.vocabulary import VALUES
from lsopt.plant.instance import FIELDS
from lsopt.rules.catalogue import PARAMETERS

_VAGUE = {"cost": ("setup_cost", "unit_cost", "holding_cost"), "time": ("rate", "setup_time")}
_VAGUE["duration"] = _VAGUE["time"]


def check_unread(
    tables: Iterable[Table], others: list[Source], named: set[str], problems: Problems
) -> None:
    """Report the mistakes, and note the sheets that are left out. `named` are the tables found."""
    tables = list(tables)
    given = {column.parameter for table in tables for column in table.columns}
    given |= set(map(parameter_of, named))
    for table in tables:
        for at, text in table.unknown.items():
            vague = _VAGUE.get(" ".join(words(text.partition("(")[0])), ())
            if meant := _missing(mentioned_values(text) or vague, given):
                cause = f"unknown column {quoted(text)}; rename it {meant}, or {TO_IGNORE}"
                problems.add(table.heading_place(at), cause)
    if others:
        problems.note("", f"Left out {listing((source.title for source in others), most=40)}")
    for source in others:
        headings = set() if is_remark(source.name) else header_meanings(source)
        if "component" in headings and headings & {"parent", "product"} and "bom" not in named:
            problems.add(source.title, f"unknown table; rename it bom, or {TO_IGNORE}")
            continue
        if not headings & {"product", "machine"}:
            continue
        keys = KEY_NAMES.values()
        held = [name for name in sorted(headings) if name in VALUES and name not in keys]
        if meant := _missing([*held, *mentioned_values(source.name)], given):
            cause = f"unknown table, which seems to hold {meant}; rename it, or {TO_IGNORE}"
            problems.add(source.title, cause)
        elif {"product", "machine"} <= headings and "routings" not in given:
            problems.add(source.title, f"unknown table; rename it routings, or {TO_IGNORE}")


def drop_idle_columns(tables: dict[str, Table], problems: Problems) -> None:
    """A Lead time means nothing among the machines."""
    for table in tables.values():
        for column in list(table.columns):
            parameter = PARAMETERS[column.parameter]
            if _is_idle(table, column):
                table.columns.remove(column)
            elif table.needs_periods(parameter.name) and table.texts(column.at):
                cause = f"{parameter.name} need a period; list them in a table of that name"
                problems.add(table.heading_place(column.at), f"{cause}, or {TO_IGNORE}")


def _is_idle(table: Table, column: Column) -> bool:
    """Whether the table lacks a column's key, and the column may well be about something else."""
    parameter = PARAMETERS[column.parameter]
    first = parameter.indices[0]
    keys = "c" if parameter.is_sparse else "pm" if parameter.axes[0] == "x" else first
    is_named = first in "rf" and words(table.heading(column.at)) == words(parameter.name)
    return table.keys.keys().isdisjoint(keys) and not (parameter.name in FIELDS or is_named)


def note_unread_columns(table: Table, problems: Problems) -> None:
    filled: set[int] = set().union(*(row.cells for row in table.rows))
    spare = [at for at in sorted(filled - table.used_columns()) if table.texts(at)]
    if spare:
        names = [
            quoted(table.heading(at)) if table.heading(at) else column_letters(at) for at in spare
        ]
        noun = "column" + "s" * (len(spare) > 1)
        problems.note(table.sheet.title, f"left out the {noun} {listing(names, most=40)}")


def _missing(candidates: Iterable[str], given: set[str]) -> str:
    """A hint at one of the usual parameters is met once those are given."""
    names = list(dict.fromkeys(candidates))
    usual = [name for name in names if parameter_of(name) in FIELDS] or names
    lacking = [name for name in names if parameter_of(name) not in given]
    return " or ".join(lacking) if set(usual) & set(lacking) else ""
